import { type Answer, BaseCommand } from '../cli/command.js';
import { json } from '../cli/flags.js';
import { packagePath } from '../io/package.js';
import { toTerminal } from '../report/text-table.js';
import { byFigure } from '../results/figures.js';
import { bundledSpecs, specsIn } from '../spec/find.js';
import { builtInPlatforms, loadPlatform } from '../spec/platform.js';
import { loadSpec } from '../spec/spec.js';

export default class List extends BaseCommand {
  static override summary = 'Show the bundled experiments and platforms';
  static override examples = ['sddf-bench list'];
  static override flags = { ...json };

  protected async answer(): Promise<Answer> {
    await this.parse(List);
    const describe = (files: readonly string[]): { name: string; title: string; points: number }[] =>
      files
        .map((file) => loadSpec(file))
        .map(({ name, title, cases }) => ({ name, title, points: cases.length }))
        .sort(byFigure);
    const experiments = describe(bundledSpecs());
    const searches = describe(specsIn(packagePath('experiments', 'search')));
    const platforms = builtInPlatforms().map((name) => ({
      name,
      description: loadPlatform(name, { file: name }).description,
    }));
    const tables = [
      {
        head: ['experiment', 'points', 'title'],
        rows: experiments.map(({ name, points, title }) => [name, String(points), title]),
      },
      { head: ['search', 'title'], rows: searches.map(({ name, title }) => [name, title]) },
      { head: ['platform', 'board'], rows: platforms.map(({ name, description }) => [name, description]) },
    ];
    return { json: { experiments, searches, platforms }, text: tables.map(toTerminal).join('\n\n') };
  }
}
