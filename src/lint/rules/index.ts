import { bareExtension } from './bare-extension.js';
import { binaryAsText } from './binary-as-text.js';
import { caseMismatch } from './case-mismatch.js';
import { ciphertextUntracked } from './ciphertext-untracked.js';
import { conflictingRule } from './conflicting-rule.js';
import { crlfInTextBlob } from './crlf-in-text-blob.js';
import { crlfScript } from './crlf-script.js';
import { damagedBinary } from './damaged-binary.js';
import { directoryPattern } from './directory-pattern.js';
import { duplicateRule } from './duplicate-rule.js';
import { editorconfigEol } from './editorconfig-eol.js';
import { emptyArchive } from './empty-archive.js';
import { exactFormat } from './exact-format.js';
import { expandedIdent } from './expanded-ident.js';
import { exportSubst } from './export-subst.js';
import { fileEncoding } from './file-encoding.js';
import { filteredControlFile } from './filtered-control-file.js';
import { impossiblePattern } from './impossible-pattern.js';
import { invalidLine } from './invalid-line.js';
import { invalidValue } from './invalid-value.js';
import { largeOutsideLfs } from './large-outside-lfs.js';
import { lfBatchFile } from './lf-batch-file.js';
import { lfsNotPointer } from './lfs-not-pointer.js';
import { lfsPointerUntracked } from './lfs-pointer-untracked.js';
import { lfsWithoutFilter } from './lfs-without-filter.js';
import { misplacedPattern } from './misplaced-pattern.js';
import { misreadValue } from './misread-value.js';
import { misspeltAttribute } from './misspelt-attribute.js';
import { mixedLineEnds } from './mixed-line-ends.js';
import { negativePattern } from './negative-pattern.js';
import { nestedMacro } from './nested-macro.js';
import { noAttribute } from './no-attribute.js';
import { overriddenRule } from './overridden-rule.js';
import { patternEncoding } from './pattern-encoding.js';
import { requirement } from './requirement.js';
import { shallowPattern } from './shallow-pattern.js';
import { shellGlob } from './shell-glob.js';
import { stalePath } from './stale-path.js';
import { submoduleRule } from './submodule-rule.js';
import { unconvertibleBlob } from './unconvertible-blob.js';
import { undefinedDriver } from './undefined-driver.js';
import { unencryptedSecret } from './unencrypted-secret.js';
import { unionMerge } from './union-merge.js';
import { unnormalisedBlob } from './unnormalised-blob.js';
import { unquotedSpace } from './unquoted-space.js';
import { unreachableExport } from './unreachable-export.js';
import { unreadFile } from './unread-file.js';
import { unstrippedNotebook } from './unstripped-notebook.js';
import { utf16Source } from './utf16-source.js';

/** In the order in which to fix what they find, one stage after the other. */
export const STAGES = [
  // Files that git does not read as they are written.
  [filteredControlFile, unreadFile, fileEncoding],
  // Lines that do not say what was meant.
  [
    invalidLine,
    negativePattern,
    nestedMacro,
    invalidValue,
    misreadValue,
    misspeltAttribute,
    shellGlob,
    impossiblePattern,
    directoryPattern,
    unquotedSpace,
    patternEncoding,
    bareExtension,
    shallowPattern,
    misplacedPattern,
    stalePath,
    submoduleRule,
    noAttribute,
  ],
  // Lines that are at odds with others, or with the files.
  [
    overriddenRule,
    conflictingRule,
    caseMismatch,
    unreachableExport,
    emptyArchive,
    lfsWithoutFilter,
    unionMerge,
    requirement,
  ],
  // Rules that harm what is stored.
  [binaryAsText, exactFormat, lfsPointerUntracked, ciphertextUntracked, crlfScript],
  // Lines that are missing.
  [editorconfigEol, lfBatchFile, mixedLineEnds, utf16Source, largeOutsideLfs],
  // Blobs to store again, which is safe only once the rules are right.
  [
    lfsNotPointer,
    unconvertibleBlob,
    crlfInTextBlob,
    unnormalisedBlob,
    expandedIdent,
    unstrippedNotebook,
    damagedBinary,
  ],
  // The same for secrets, last because `git-crypt unlock` needs a clean work tree.
  [unencryptedSecret],
  // Tidying.
  [exportSubst, undefinedDriver, duplicateRule],
];

export const RULES = STAGES.flat();
