import { type Answer, BaseCommand } from '../cli/command.js';
import { json, running, set, specArg } from '../cli/flags.js';

export default class Explain extends BaseCommand {
  static override summary = 'Say what limits each point, where its time goes, and what to try';
  static override examples = ['sddf-bench explain overload --set traffic.load_mbps=500'];
  static override args = specArg;
  static override flags = { ...set, ...running, ...json };

  protected async answer(): Promise<Answer> {
    const { args, flags } = await this.parse(Explain);
    return (await import('../cli/actions/explain.js')).explain(args.spec, flags);
  }
}
