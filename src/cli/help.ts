import { type Command, Help } from '@oclif/core';

export const GROUPS = {
  SIMULATE: ['run', 'init', 'check', 'list', 'plot'],
  'ASK WHY': ['explain', 'search', 'trace'],
  'JUDGE A CHANGE': ['gate', 'compare', 'count', 'history'],
  'USE MEASUREMENTS': ['import', 'calibrate', 'fidelity'],
};

/** Lists the commands by the job that they do. */
export default class GroupedHelp extends Help {
  protected override formatCommands(commands: Command.Loadable[]): string {
    const grouped = Object.values(GROUPS).flat();
    const others = commands.map(({ id }) => id).filter((id) => !grouped.includes(id));
    const width = Math.max(...commands.map(({ id }) => id.length));
    const sections = Object.entries({ ...GROUPS, OTHER: others }).flatMap(([title, ids]) => {
      const own = ids.flatMap((id) => commands.find((command) => command.id === id) ?? []);
      const rows = own.map((command) => [command.id.padEnd(width), this.summary(command)]);
      return rows.length === 0 ? [] : [this.section(title, this.renderList(rows, { indentation: 2, spacer: '\n' }))];
    });
    return sections.join('\n\n');
  }
}
