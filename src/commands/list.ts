import { type Answer, BaseCommand } from '../cli/command.js';
import { json } from '../cli/flags.js';
import { toTerminal } from '../report/text-table.js';
import { type Bundled, catalogue, CHAPTER } from '../spec/bundled.js';
import { builtInPlatforms, loadPlatform } from '../spec/platform.js';

export default class List extends BaseCommand {
  static override summary = 'Show the bundled experiments and platforms';
  static override examples = ['sddf-bench list'];
  static override flags = { ...json };

  protected async answer(): Promise<Answer> {
    const { flags } = await this.parse(List);
    const experiments = catalogue();
    const searches = catalogue('search');
    const platforms = builtInPlatforms().map((name) => ({
      name,
      description: loadPlatform(name, { file: name }).description,
    }));
    const tables = [
      {
        head: ['experiment', 'figures', 'title'],
        rows: [
          [CHAPTER, 'all', "The thesis's Chapter 7, on one page"],
          ...experiments.map(({ name, figures, title }) => [
            name,
            figures.join(' '),
            title.replace(/^Figure[^:]*: /, ''),
          ]),
        ],
      },
      { head: ['search', 'title'], rows: searches.map(({ name, title }) => [name, title]) },
      { head: ['platform', 'board'], rows: platforms.map(({ name, description }) => [name, description]) },
    ];
    const text = tables.map((table) => toTerminal(table, Infinity)).join('\n\n');
    if (!flags.json) return { json: {}, text };
    // To count its points a spec must be loaded in full, which takes a while.
    const { loadSpec } = await import('../spec/spec.js');
    const counted = ({ name, title, file, figures }: Bundled): object => ({
      name,
      title,
      points: loadSpec(file).cases.length,
      figures,
    });
    return { json: { experiments: experiments.map(counted), searches: searches.map(counted), platforms }, text };
  }
}
