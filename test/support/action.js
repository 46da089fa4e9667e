import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { PROJECT } from './sandbox.js';

export const ACTION = parse(readFileSync(join(PROJECT, 'action.yml'), 'utf8'));

/** Runs a step of the action as GitHub's runner would. */
export function runStep(box, id, { inputs, event = {}, env, cwd } = {}) {
  const step = ACTION.runs.steps.find((candidate) => candidate.id === id);
  const defaults = Object.fromEntries(Object.entries(ACTION.inputs).map(([name, input]) => [name, input.default]));
  const contexts = { inputs: { ...defaults, ...inputs }, github: { event } };
  const evaluate = (text) =>
    text.replace(/\$\{\{ (\S+) \}\}/g, (_, path) => path.split('.').reduce((at, key) => at?.[key], contexts) ?? '');
  const variables = Object.fromEntries(Object.entries(step.env ?? {}).map(([name, text]) => [name, evaluate(text)]));
  return box.run('/bin/bash', ['--noprofile', '--norc', '-eo', 'pipefail', '-c', step.run], {
    cwd,
    env: { GITHUB_ACTION_PATH: PROJECT, GITHUB_OUTPUT: join(box.root, 'output'), ...env, ...variables },
  });
}
