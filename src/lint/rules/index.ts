import type { LintRule } from '../rule.js';
import { binaryAsText } from './binary-as-text.js';
import { caseMismatch } from './case-mismatch.js';
import { crlfInTextBlob } from './crlf-in-text-blob.js';
import { directoryPattern } from './directory-pattern.js';
import { duplicateRule } from './duplicate-rule.js';
import { exportSubst } from './export-subst.js';
import { fileEncoding } from './file-encoding.js';
import { filteredControlFile } from './filtered-control-file.js';
import { impossiblePattern } from './impossible-pattern.js';
import { invalidLine } from './invalid-line.js';
import { invalidValue } from './invalid-value.js';
import { lfsNotPointer } from './lfs-not-pointer.js';
import { lfsPointerUntracked } from './lfs-pointer-untracked.js';
import { misspeltAttribute } from './misspelt-attribute.js';
import { negativePattern } from './negative-pattern.js';
import { nestedMacro } from './nested-macro.js';
import { overriddenRule } from './overridden-rule.js';
import { requirement } from './requirement.js';
import { shallowPattern } from './shallow-pattern.js';
import { shellGlob } from './shell-glob.js';
import { stalePath } from './stale-path.js';
import { undefinedDriver } from './undefined-driver.js';
import { unquotedSpace } from './unquoted-space.js';
import { unreachableExport } from './unreachable-export.js';
import { unreadFile } from './unread-file.js';

export const RULES: readonly LintRule[] = [
  invalidLine,
  negativePattern,
  nestedMacro,
  fileEncoding,
  unreadFile,
  invalidValue,
  shellGlob,
  impossiblePattern,
  directoryPattern,
  unquotedSpace,
  crlfInTextBlob,
  binaryAsText,
  lfsNotPointer,
  lfsPointerUntracked,
  filteredControlFile,
  requirement,
  misspeltAttribute,
  overriddenRule,
  caseMismatch,
  shallowPattern,
  unreachableExport,
  stalePath,
  duplicateRule,
  undefinedDriver,
  exportSubst,
];
