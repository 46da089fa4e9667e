import { distance } from 'fastest-levenshtein';
import { withoutEncodingFaults } from '../../attributes/encoding.js';
import { ATTRIBUTE_FILE, type Refusal } from '../../attributes/layer.js';
import { parseAttributes } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { describeSystemCode } from '../../base/errors.js';
import { describeLimit } from '../../base/limits.js';
import { nameOf } from '../../base/paths.js';
import type { LintRule } from '../rule.js';
import { KNOWN_ATTRIBUTES } from '../vocabulary.js';

/** Generators keep files under other names on purpose. */
const KEPT_FOR_COPYING = /(?:^|\/)(?:templates?|skeletons?|stubs|fixtures|examples?|dotfiles)\//i;

function hasNearName(path: ByteString): boolean {
  const name = nameOf(path);
  // `C.gitattributes` is a named template.
  if (Math.abs(name.length - ATTRIBUTE_FILE.length) > 6 || name.endsWith(ATTRIBUTE_FILE)) return false;
  return (
    distance(
      name
        .trim()
        .toLowerCase()
        .replace(/\.txt$/, ''),
      ATTRIBUTE_FILE,
    ) <= 2 && !KEPT_FOR_COPYING.test(path)
  );
}

function readsAsRules(text: ByteString): boolean {
  const lines = parseAttributes(withoutEncodingFaults(text) ?? '', { medium: 'disk', allowMacros: true });
  const sensible = lines.filter(
    ({ kind, words }) => kind !== 'dropped' && words.some(({ name }) => KNOWN_ATTRIBUTES.has(name)),
  );
  return sensible.length > 0 && 2 * sensible.length >= lines.length;
}

function describeRefusal(refusal: Refusal): string {
  if (refusal.kind === 'unreadable')
    return `Git cannot read this file (${describeSystemCode(refusal.systemCode)}), so its rules do not apply.`;
  return `Git ignores an attribute file of ${describeLimit('attributeFileBytes')} or more. Make it smaller.`;
}

export const unreadFile: LintRule = {
  id: 'unread-file',
  severity: 'error',
  summary: 'Rules in a file that git does not read',
  about: 'line',
  *check({ project, contents }) {
    for (const file of project.files) {
      if (file.isLink)
        yield {
          place: { file },
          message: 'Git does not follow an attribute file that is a symbolic link. Put the rules in a regular file.',
        };
      else if (file.refusals.length > 0) yield { place: { file }, message: describeRefusal(file.refusals[0]) };
    }
    for (const entry of project.entries) {
      if (!hasNearName(entry.path) || !readsAsRules(contents.textOf(entry) ?? '')) continue;
      yield {
        place: { file: { path: entry.path } },
        message: `This file holds rules, but git reads only one named \`${ATTRIBUTE_FILE}\`. Rename it.`,
      };
    }
  },
};
