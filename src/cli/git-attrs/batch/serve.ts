import type { ByteString } from '../../../base/bytes.js';
import { asCheckAttrError, type ErrorCode } from '../../../base/errors.js';
import { LIMITS, overLimit } from '../../../base/limits.js';
import type { Host } from '../../../git/host.js';
import { Resources } from '../../../git/resources.js';
import { Checker } from '../../../inspect/check.js';
import type { Attributes, Warning } from '../../../inspect/results.js';
import { badRequest, normalPath } from '../../../library/arguments.js';
import type { Call } from '../../../library/connection.js';
import { chooseSource, openSource } from '../../../sources/choose.js';
import type { Output } from '../../output.js';
import { escapeRisky, toJson } from '../json.js';
import { oneRepository, type Repositories, repositoriesUnder } from './repositories.js';
import { parseFields, type Request, requestLines, type TOO_LONG, toRequest } from './requests.js';

interface Failure {
  error: { code: ErrorCode; message: string };
}

interface Answer {
  tree: string | null;
  results: ({ path: unknown } & ({ attrs: Attributes } | Failure))[];
  warnings?: Warning[];
}

function describeFailure(thrown: unknown): Failure {
  const { code, message } = asCheckAttrError(thrown);
  return { error: { code, message } };
}

async function answerRequest(request: Request, { repository, pacer, warnings }: Call): Promise<Answer> {
  const source = openSource(repository, await chooseSource(repository, request, pacer));
  const checker = await Checker.open({ repository, source, pacer }, request.names);
  const results: Answer['results'] = [];
  let values = 0;
  for (const [path, bytes] of request.paths) {
    try {
      const attrs = await checker.check(normalPath(bytes));
      values += Object.keys(attrs).length;
      results.push({ path, attrs });
    } catch (error) {
      results.push({ path, ...describeFailure(error) });
    }
    if (values > LIMITS.batchValues) throw overLimit('the number of values in the answer', 'batchValues');
  }
  const all = warnings.concat(checker.warnings());
  return { tree: source.tree ?? null, results, ...(all.length > 0 && { warnings: all }) };
}

function echoId(id: unknown): string {
  if (typeof id === 'number' && Math.abs(id) > Number.MAX_SAFE_INTEGER)
    throw badRequest('id is too large a number to echo exactly; send it as a string');
  try {
    return escapeRisky(JSON.stringify(id ?? null));
  } catch {
    throw badRequest('id is nested too deeply');
  }
}

async function answerLine(line: ByteString | typeof TOO_LONG, repositories: Repositories): Promise<string> {
  let id = 'null';
  let body: string;
  try {
    const fields = parseFields(line);
    id = echoId(fields.id);
    const request = toRequest(fields);
    body = toJson(await repositories(request.repo).run(undefined, (call) => answerRequest(request, call)));
  } catch (error) {
    body = toJson(describeFailure(error));
  }
  return `{"id":${id},${body.slice(1)}\n`;
}

export interface BatchOptions {
  readonly root?: ByteString;
  readonly cacheBytes?: number;
}

/** Writes one line for each line of standard input, until that ends. */
export async function serve({ root, cacheBytes }: BatchOptions, host: Host, output: Output): Promise<void> {
  const resources = new Resources(cacheBytes);
  const repositories = root === undefined ? oneRepository(host, resources) : repositoriesUnder(root, host, resources);
  for await (const line of requestLines()) {
    output.writeText(await answerLine(line, repositories));
    output.flush();
  }
}
