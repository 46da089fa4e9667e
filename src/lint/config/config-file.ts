import type { Node, ParseError } from 'jsonc-parser';
import { withoutEncodingFaults } from '../../attributes/encoding.js';
import { type ByteString, decodeText, hasEscapedBytes } from '../../base/bytes.js';
import { type CheckAttrError, hasCode } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { isRegularFile } from '../../git/modes.js';
import type { Leaf } from '../../sources/directories.js';
import type { Query } from '../../sources/query.js';
import { lstat, readText } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import type { LintConfig } from '../findings.js';
import { badConfig, checkConfig } from './config.js';

export const CONFIG_FILE = '.gitattrs.json';

const LONGEST_QUOTE = 200;

async function parseConfigText(content: ByteString, where: string): Promise<LintConfig> {
  const text = decodeText(withoutEncodingFaults(content) ?? '\xff');
  if (hasEscapedBytes(text)) throw badConfig(where, 'it is neither UTF-8 nor UTF-16; save it as UTF-8');
  const failAt = (offset: number, problem: string): CheckAttrError => {
    const before = text.slice(0, offset).split('\n');
    const line = text.split('\n')[before.length - 1].trim().replaceAll('\t', ' ').slice(0, LONGEST_QUOTE);
    return badConfig(
      `${where}:${before.length}:${before[before.length - 1].length + 1}`,
      line ? `${problem}\n${line}` : problem,
    );
  };
  const { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode } = await import('jsonc-parser');
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  let value: unknown;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true });
    value = tree && getNodeValue(tree);
  } catch {
    throw badConfig(where, 'it is nested too deeply');
  }
  for (const { error, offset } of errors)
    throw failAt(
      offset,
      `it is not JSON: ${printParseErrorCode(error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase()}`,
    );
  return checkConfig(value, (problem, trail) => {
    const node = tree && findNodeAtLocation(tree, trail);
    return failAt((node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0, problem);
  });
}

export function loadConfigFile(path: ByteString, where: string): Promise<LintConfig> {
  let content: ByteString | undefined;
  try {
    content = readText(path, 'lintConfigBytes');
  } catch (error) {
    // The trouble is the configuration's, and not the repository's.
    throw hasCode(error, 'IO_ERROR', 'LIMIT_EXCEEDED') ? badConfig(where, error.message) : error;
  }
  if (content === undefined) throw badConfig(where, 'there is no such file');
  return parseConfigText(content, where);
}

/** The `.gitattrs.json` at the top of the source. As with attribute files, the one that is `stored` stands in for one on disk. */
export async function readProjectConfig({ repository, source }: Query, stored: Leaf | undefined): Promise<LintConfig> {
  const path = joinPath(repository.base, CONFIG_FILE);
  const onDisk = source.kind === 'work-tree' ? lstat(path) : undefined;
  if (!onDisk && !stored) return {};
  // A link could make our messages quote any file of the machine.
  if (!(onDisk?.isFile() ?? isRegularFile(stored?.mode ?? 0))) throw badConfig(CONFIG_FILE, 'it is not a regular file');
  if (onDisk || !stored) return loadConfigFile(path, CONFIG_FILE);
  const { objects } = repository;
  if ((objects.info(stored.id)?.size ?? 0) > LIMITS.lintConfigBytes)
    throw badConfig(CONFIG_FILE, overLimit('its size', 'lintConfigBytes').message);
  return parseConfigText(objects.read(stored.id, 'blob', `'${CONFIG_FILE}'`).toString('latin1'), CONFIG_FILE);
}
