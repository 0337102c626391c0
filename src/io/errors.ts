/** Where a piece of input came from: a file and line, or a flag. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
}

/** Bad input. Its message is complete as it stands, so it is shown without a stack trace. */
export class InputError extends Error {
  override name = 'InputError';

  /**
   * The message as part of a longer sentence.
   * @internal
   */
  get clause(): string {
    return this.message.replace(/\.$/, '');
  }
}

export function locate({ file, line }: Origin, message: string): string {
  return line === undefined ? `${file}: ${message}` : `${file}:${line}: ${message}`;
}

export interface Warning {
  readonly origin: Origin;
  readonly message: string;
  /** The rule that it is about, where a spec may break that on purpose. */
  readonly rule?: string;
}

export function warningText({ origin, message }: Warning): string {
  return locate(origin, message);
}

const MAX_SHOWN = 50;
/** Each error takes time to explain, and a file with this many is not the file that was meant. */
const MAX_ERRORS = 200;

/** Collects everything that is wrong with an input, so that it is all reported at once. */
export class Problems {
  /** The settings that have a bad value, and the mappings that have an unknown key, by their dotted paths. */
  readonly faultyPaths = new Set<string>();
  /** These two are keyed by their text, so that nothing is said twice. */
  private readonly errors = new Map<string, Origin>();
  private readonly warned = new Map<string, Warning>();

  get warnings(): Warning[] {
    return [...this.warned.values()];
  }

  get any(): boolean {
    return this.errors.size > 0;
  }

  error(origin: Origin, message: string): void {
    this.errors.set(locate(origin, message), origin);
    if (this.errors.size >= MAX_ERRORS) this.throwIfAny();
  }

  /** Takes in errors that already say where they are. */
  include({ message }: InputError): void {
    for (const line of message.split('\n')) this.errors.set(line, { file: line });
  }

  warn(origin: Origin, message: string, rule?: string): void {
    this.warned.set(locate(origin, message), { origin, message, rule });
  }

  throwIfAny(): void {
    if (!this.any) return;
    const lines = [...this.errors].sort(([, a], [, b]) => byPlace(a, b)).map(([line]) => line);
    const more = lines.length > MAX_SHOWN ? [`… and at least ${lines.length - MAX_SHOWN} more`] : [];
    throw new InputError([...lines.slice(0, MAX_SHOWN), ...more].join('\n'));
  }
}

function byPlace(a: Origin, b: Origin): number {
  if (a.file === b.file) return (a.line ?? 0) - (b.line ?? 0);
  return a.file < b.file ? -1 : 1;
}

/** Maps every item even where some are bad input, and then reports those together. */
export function mapAll<Item, Result>(items: readonly Item[], map: (item: Item) => Result): Result[] {
  const messages = new Set<string>();
  const results: Result[] = [];
  for (const item of items) {
    try {
      results.push(map(item));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      messages.add(error.message);
    }
  }
  if (messages.size > 0) throw new InputError([...messages].join('\n'));
  return results;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is a file',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file size limit was reached',
  ENAMETOOLONG: 'the name is too long',
  ECONNREFUSED: 'nothing listens on that port (ECONNREFUSED)',
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: 'there is no route to its network',
  ENOTFOUND: 'the host name is not known',
};

/** Why a file or network operation failed, in plain words. */
export function reasonOf(error: unknown): string {
  return REASONS[codeOf(error) ?? ''] ?? messageOf(error);
}

/** Takes remarks meant for the person at the terminal. */
export type Notify = (message: string) => void;
