import type { ByteString } from './bytes.js';

/** What git prints on standard error before it carries on. The library decodes it into a `Warning`. */
export interface RawWarning {
  /** Git's prefix for the message; `bare` has none. A `hint` is ours: git would be silent. */
  readonly level: 'error' | 'warning' | 'bare' | 'hint';
  readonly message: ByteString;
}
