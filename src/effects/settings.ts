import type { ByteString } from '../base/bytes.js';

export type Eol = 'lf' | 'crlf';

/** What a machine adds to the rules: its configuration, and its platform. */
export interface Settings {
  /** `core.autocrlf`. */
  readonly autocrlf: boolean | 'input';
  /** `core.eol`. */
  readonly eol: Eol | 'native';
  readonly nativeEol: Eol;
  /** The filters that have a command for adding. */
  readonly filters: ReadonlySet<ByteString>;
  /** The merge drivers that have a command. */
  readonly mergeDrivers: ReadonlySet<ByteString>;
  /** `merge.default`. */
  readonly defaultMerge: ByteString | undefined;
  /** `diff.NAME.binary`, by name. */
  readonly binaryDiffs: ReadonlyMap<ByteString, boolean>;
}

/** The settings that a caller of the library may give. */
export interface LineEndOptions {
  /** Git's `core.autocrlf`. */
  autocrlf?: boolean | 'input' | undefined;
  /** Git's `core.eol`. */
  eol?: 'lf' | 'crlf' | 'native' | undefined;
}

/** Git with no configuration, on any system but Windows. */
export const DEFAULT_SETTINGS: Settings = {
  autocrlf: false,
  eol: 'native',
  nativeEol: 'lf',
  filters: new Set(),
  mergeDrivers: new Set(),
  defaultMerge: undefined,
  binaryDiffs: new Map(),
};

/** One machine for each way in which settings can treat line ends. */
export const EVERY_MACHINE: readonly Settings[] = [
  DEFAULT_SETTINGS,
  { ...DEFAULT_SETTINGS, nativeEol: 'crlf' },
  { ...DEFAULT_SETTINGS, autocrlf: true },
  { ...DEFAULT_SETTINGS, autocrlf: 'input' },
];
