import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { valueIn } from '../../src/attributes/decide.js';
import { Pacer } from '../../src/base/pacer.js';
import { blameBlobs } from '../../src/lint/judge/blame.js';
import { isAlarm } from '../../src/lint/judge/levels.js';
import { Linter } from '../../src/lint/linter.js';
import { RULES } from '../../src/lint/rules/index.js';
import { openSource } from '../../src/sources/choose.js';
import { withRules } from '../support/lint.js';
import { openInProcess } from '../support/open.js';
import { canRun, PROJECT, Sandbox } from '../support/sandbox.js';

const FOLDER = `${PROJECT}/src/lint/rules`;

async function diagnosticsIn(box, rules, since) {
  const repository = openInProcess(box);
  const query = { repository, source: openSource(repository, { kind: 'work-tree' }), pacer: new Pacer() };
  const request = { paths: [], prefix: '', readsContent: true, requirements: [], allowsInlineIgnores: true };
  return (await (await Linter.open(query, { ...request, since, stages: [rules] })).run()).diagnostics;
}

/** The rule, with each attribute that it asks for and has not declared put into `undeclared`. */
function watched(rule, undeclared) {
  if (!rule.reads.blobsBy) return rule;
  return {
    ...rule,
    async check(evidence) {
      const required = rule.reads.requirements ? evidence.requirements.flatMap(({ words }) => words) : [];
      const declared = new Set([...rule.reads.blobsBy, ...required.map(({ name }) => name)]);
      const maps = evidence.project.groups.flatMap(({ outcome }) => [outcome.values, outcome.decided]);
      for (const map of maps) {
        for (const method of ['get', 'has']) {
          map[method] = (name) => {
            if (!declared.has(name)) undeclared.add(`${rule.id} reads ${name}`);
            return Map.prototype[method].call(map, name);
          };
        }
      }
      const problems = [...(await rule.check(evidence))];
      for (const map of maps) for (const method of ['get', 'has']) delete map[method];
      return problems;
    },
  };
}

test('each rule is a file of its name, and knows nothing of the budget', () => {
  const names = readdirSync(FOLDER).filter((name) => name !== 'index.ts');
  expect(RULES.map(({ id }) => `${id}.ts`).sort()).toEqual(names.sort());
  expect(names.filter((name) => /pacer|budget/i.test(readFileSync(`${FOLDER}/${name}`, 'utf8')))).toEqual([]);
});

for (const { id, example } of RULES) {
  const tools = [/git lfs/, /git-crypt init/].map((use) => use.test(JSON.stringify(example)));
  test.runIf((!tools[0] || canRun('git-lfs')) && (!tools[1] || canRun('git-crypt')))(
    `${id} finds its wrong example and passes its right one, by the attributes that it declares`,
    async () => {
      const box = new Sandbox();
      if (example.given) box.sh(`${example.given}; git add -A`);
      const undeclared = new Set();
      const ids = [];
      for (const { shell, attributes } of [example.wrong, example.right]) {
        if (shell) box.sh(shell);
        else box.write({ '.gitattributes': `${attributes}\n` });
        const all = await diagnosticsIn(
          box,
          RULES.map((rule) => watched(rule, undeclared)),
        );
        ids.push([...new Set(all.filter((each) => each.rule.id === id || isAlarm(each)).map(({ rule }) => rule.id))]);
      }
      expect(ids).toEqual([[id], []]);
      expect([...undeclared]).toEqual([]);
    },
  );
}

const diffOfBinary = (blobsBy) => ({
  id: 'diff-of-binary',
  harm: 'proven',
  about: 'blobs',
  reads: { blobsBy },
  check: (evidence) =>
    blameBlobs(
      evidence,
      ({ outcome }) => valueIn(outcome, 'diff') === true && (({ isBinary }) => isBinary && { message: 'Binary.' }),
    ),
});

test('--since reads a blob again for any attribute that a rule declares, and an undeclared one is noticed', async () => {
  const box = withRules('', { 'a.png': '\0' });
  const since = box.write({ '.gitattributes': '*.png diff\n' }).sh('git rev-parse HEAD:');
  expect(await diagnosticsIn(box, [diffOfBinary(['diff'])], since)).toMatchObject([{ paths: ['a.png'] }]);
  const undeclared = new Set();
  await diagnosticsIn(box, [watched(diffOfBinary(['text']), undeclared)]);
  expect([...undeclared]).toEqual(['diff-of-binary reads diff']);
});
