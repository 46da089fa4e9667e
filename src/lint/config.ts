import { isUtf8 } from 'node:buffer';
import type { ErrorObject, ValidateFunction } from 'ajv';
import { withoutEncodingFaults } from '../attributes/encoding.js';
import { parseLine, type Rule } from '../attributes/parse.js';
import { type ByteString, encodeText } from '../base/bytes.js';
import { CheckAttrError, hasCode } from '../base/errors.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { isRegularFile } from '../git/modes.js';
import { directoryReadings, impossibleReadings, shellGlobReadings } from '../inspect/readings.js';
import type { Query } from '../sources/query.js';
import type { TrackedEntry } from '../sources/source.js';
import { toBuffer } from '../system/buffers.js';
import { lstat, readText } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import schema from './config.schema.json';
import type { LintConfig } from './findings.js';
import { adviceFor } from './suspects.js';

const CONFIG_FILE = '.gitattrs.json';

export const badConfig = (where: string, problem: string): CheckAttrError =>
  new CheckAttrError('BAD_LINT_CONFIG', `${where}: ${problem}`);

function describe({ keyword, instancePath, params, message, parentSchema }: ErrorObject): string {
  const where = instancePath.slice(1).replaceAll('/', '.');
  if (where === 'version') return 'this release reads only version 1 of the format';
  if (keyword === 'enum') return `"${where}" must be one of ${params.allowedValues.join(', ')}`;
  if (keyword !== 'additionalProperties') return `${where ? `"${where}"` : 'the whole'} ${message}`;
  return `unknown ${where === 'rules' ? 'rule' : 'key'} "${params.additionalProperty}"; there are ${Object.keys(parentSchema?.properties).join(', ')}`;
}

let validate: ValidateFunction<LintConfig> | undefined;

/** `where` names the configuration in messages. */
export async function checkConfig(value: unknown, where: string): Promise<LintConfig> {
  const { Ajv } = await import('ajv');
  validate ??= new Ajv({ verbose: true, validateSchema: false, meta: false }).compile<LintConfig>(schema);
  if (validate(value)) return value;
  throw badConfig(where, validate.errors?.map(describe).join('; ') ?? 'it does not fit the schema');
}

function parseConfigText(content: ByteString, where: string): Promise<LintConfig> {
  const bytes = toBuffer(withoutEncodingFaults(content) ?? '\xff');
  if (!isUtf8(bytes)) throw badConfig(where, 'it is neither UTF-8 nor UTF-16; save it as UTF-8');
  try {
    return checkConfig(JSON.parse(bytes.toString()), where);
  } catch (error) {
    throw badConfig(where, `it is not JSON: ${error instanceof Error ? error.message.replace(/\s+/g, ' ') : error}`);
  }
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

/** The `.gitattrs.json` at the top of the source. As with attribute files, the index's stands in for one on disk. */
export async function readProjectConfig(
  { repository, source }: Query,
  entries: readonly TrackedEntry[],
): Promise<LintConfig> {
  const path = joinPath(repository.base, CONFIG_FILE);
  const onDisk = source.kind === 'work-tree' ? lstat(path) : undefined;
  const stored = entries.find((entry) => entry.path === CONFIG_FILE);
  if (!onDisk && !stored) return {};
  // A link could make our messages quote any file of the machine.
  if (!(onDisk?.isFile() ?? isRegularFile(stored?.mode ?? 0))) throw badConfig(CONFIG_FILE, 'it is not a regular file');
  if (onDisk || !stored) return loadConfigFile(path, CONFIG_FILE);
  const { objects } = repository;
  if ((objects.info(stored.id)?.size ?? 0) > LIMITS.lintConfigBytes)
    throw badConfig(CONFIG_FILE, overLimit('its size', 'lintConfigBytes').message);
  return parseConfigText(objects.read(stored.id, 'blob', `'${CONFIG_FILE}'`).toString('latin1'), CONFIG_FILE);
}

export function parseRequirement(text: string): Rule {
  const line = /[\n\0]/.test(text) ? undefined : parseLine(encodeText(text), 1, false);
  const where = `the requirement '${text}'`;
  if (line?.kind !== 'rule' || line.words.length === 0)
    throw badConfig(where, "it must be a pattern and attributes, as in '*.txt merge=union'");
  // A requirement that matches nothing is always met, so these mistakes would pass unseen.
  const mistake = [...shellGlobReadings(line), ...impossibleReadings(line), ...directoryReadings(line)].find(
    ({ isCertain }) => isCertain,
  );
  if (mistake) throw badConfig(where, mistake.reason + adviceFor(mistake.lines));
  if (line.pattern.directoryOnly) throw badConfig(where, 'it applies to files, so its pattern cannot end in a slash');
  return line;
}
