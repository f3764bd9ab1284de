/** Something that went wrong, in a form that can cross from the worker to the page. */
export interface Fault {
  readonly message: string;
  /** The setting that caused it, beside whose input it is shown. */
  readonly setting?: string;
}

/** A setting whose value cannot be used. */
export class SettingError extends Error {
  constructor(
    readonly setting: string,
    message: string,
  ) {
    super(message);
  }
}

/** What was thrown, as a fault of `setting` unless it names one itself. */
export function faultOf(error: unknown, setting?: string): Fault {
  const message = error instanceof Error ? error.message : String(error);
  return { message, setting: error instanceof SettingError ? error.setting : setting };
}

/** Runs `work`, and holds `setting` responsible if it throws. */
export function blame<T>(setting: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SettingError ? error : new SettingError(setting, faultOf(error).message);
  }
}
