// The methods that a repository's view and `attributesFrom` share. Nothing here may need Node.
import type { Outcome } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import { asCheckAttrError } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import type { Checker } from '../inspect/checker.js';
import type { Attributes, Explanation, Warning } from '../inspect/results.js';
import type { AttributeReader, CallOptions, CheckResult, Path, ToBlobOptions } from './api.js';
import { arrayOf, badRequest, bytesOf, knownOptions, listOf, namesOf } from './arguments.js';
import { type ConversionHost, PathConverter } from './conversion.js';
import { withOptions } from './conversion-options.js';
import { mapPaced, paced } from './paced.js';

// What one `CheckResult` takes in memory.
const RESULT_BYTES = 100;
const VALUE_BYTES = 16;

const CONVERT_OPTIONS = ['autocrlf', 'eol', 'filters', 'signal'] as const;

/** What one call reads from. */
export interface ReaderCall {
  readonly pacer: Pacer;
  /** Turns a path as the caller gave it into a normalised one from the top. */
  normalise(path: ByteString): ByteString;
  openChecker(names: readonly string[] | undefined): Promise<Checker>;
  explain(paths: readonly ByteString[], names: readonly string[] | undefined): Promise<Explanation[]>;
  outcomeOf(path: ByteString): Promise<Outcome>;
  conversionHost(): Promise<ConversionHost>;
  /** Does `work`, unless the same question, given as JSON, is known to cost too much. */
  unlessRefused<Result>(question: unknown, work: () => Promise<Result>): Promise<Result>;
}

export interface Backend {
  begin(signal: AbortSignal | undefined): ReaderCall;
  /** Follows every `begin`, even one that failed. */
  end(): void;
  /** Those that hold for every path. */
  readonly warnings: readonly Warning[];
}

const pathOf = (given: Path, call: ReaderCall): ByteString => call.normalise(bytesOf(given, 'a path'));

async function checkEach<Given extends Path>(
  paths: readonly Given[],
  checker: Checker,
  call: ReaderCall,
  visit: (path: Given, attrs: Attributes) => void,
): Promise<void> {
  const { pacer } = call;
  for (const path of paths) {
    if (pacer.due()) await pacer.rest();
    const attrs = checker.check(pathOf(path, call));
    visit(path, attrs instanceof Promise ? await attrs : attrs);
  }
}

export function createReader({ begin, end, warnings }: Backend): AttributeReader {
  async function ask<Given extends Path, Result>(
    method: keyof AttributeReader,
    [paths, attrs, options]: [Iterable<Given>, readonly string[] | undefined, CallOptions | undefined],
    work: (call: ReaderCall, paths: Given[], names: string[] | undefined) => Promise<Result>,
  ): Promise<Result> {
    try {
      const call = begin(options?.signal);
      const [given, names] = [listOf(paths, 'paths'), namesOf(attrs)];
      const result = await call.unlessRefused([method, given, names], () => work(call, given, names));
      call.pacer.throwIfStopped();
      return result;
    } catch (error) {
      throw asCheckAttrError(error);
    } finally {
      end();
    }
  }

  function convert<Result>(
    method: 'toBlob' | 'toWorkTree',
    given: Path,
    options: ToBlobOptions | undefined,
    work: (converter: PathConverter) => Promise<Result>,
  ): Promise<Result> {
    return ask(method, [[given], undefined, options], async (call) => {
      const known = knownOptions(options, method === 'toBlob' ? [...CONVERT_OPTIONS, 'storedBlob'] : CONVERT_OPTIONS);
      const path = pathOf(given, call);
      if (path === '' || path.endsWith('/')) throw badRequest('the path must be that of a file');
      const host = withOptions(await call.conversionHost(), known);
      return call.pacer.waitFor(work(new PathConverter(path, await call.outcomeOf(path), host)));
    });
  }

  return {
    check: (paths, attrs, options) =>
      ask('check', [paths, attrs, options], async (call, given, names) => {
        const results: CheckResult<(typeof given)[number]>[] = [];
        await checkEach(given, await call.openChecker(names), call, (path, found) => {
          call.pacer.budget.hold(RESULT_BYTES + (names ?? Object.keys(found)).length * VALUE_BYTES);
          results.push({ path, attrs: found });
        });
        return results;
      }),

    async *stream(paths, attrs, options) {
      try {
        const call = begin(options?.signal);
        const checker = await call.openChecker(namesOf(attrs));
        for await (const path of paced(paths, call.pacer)) {
          call.pacer.budget.renew();
          yield { path, attrs: await checker.check(pathOf(path, call)) };
        }
      } finally {
        end();
      }
    },

    warnings: (paths, options) =>
      ask('warnings', [paths ?? [], [], options], async (call, given, names) => {
        const checker = await call.openChecker(names);
        await checkEach(given, checker, call, () => {});
        return [...warnings.map((warning) => ({ ...warning })), ...checker.warnings()];
      }),

    explain: (paths, attrs, options) =>
      ask('explain', [paths, attrs, options], async (call, given, names) =>
        call.explain(await mapPaced(given, call.pacer, (path) => pathOf(path, call)), names),
      ),

    toBlob: (path, content, options) =>
      convert('toBlob', path, options, async (converter) => {
        const { blob, lfs } = await converter.toBlob(arrayOf(content, 'the content'));
        return { blob, id: await converter.idOf(blob), lfs };
      }),

    toWorkTree: (path, blob, options) =>
      convert('toWorkTree', path, options, (converter) => converter.toWorkTree(arrayOf(blob, 'the blob'), 'fail')),
  };
}
