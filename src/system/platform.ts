/** What git does differently from one operating system to the next. */
export interface Platform {
  readonly name: 'windows' | 'macos' | 'unix';
  /** What `core.eol = native` means. */
  readonly nativeEol: 'crlf' | 'lf';
  /** What separates the entries of a variable such as `PATH`. */
  readonly listSeparator: ';' | ':';
}

export const WINDOWS: Platform = { name: 'windows', nativeEol: 'crlf', listSeparator: ';' };
export const MACOS: Platform = { name: 'macos', nativeEol: 'lf', listSeparator: ':' };
export const UNIX: Platform = { name: 'unix', nativeEol: 'lf', listSeparator: ':' };

/** The one place that asks where we run. A test simulates another platform by replacing this export. */
export const platform: Platform = process.platform === 'win32' ? WINDOWS : process.platform === 'darwin' ? MACOS : UNIX;
