// node stall-probe.js PACKAGE REPOSITORY QUESTION PATHS: asks the library, and prints how it went as JSON.
import { createRequire } from 'node:module';
import { QUESTIONS } from '../support/costly.js';

const [library, directory, question, paths] = process.argv.slice(2);
const repository = await createRequire(import.meta.url)(library).openRepository(directory);
const start = performance.now();
let latestTurn = start;
let stall = 0;
function noteTurn() {
  stall = Math.max(stall, performance.now() - latestTurn);
  latestTurn = performance.now();
}
const timer = setInterval(noteTurn, 1);
const outcome = await QUESTIONS[question](repository, JSON.parse(paths)).then(
  () => 'answered',
  (error) => error.message.match(/\((\w+)\)$/)?.[1] ?? Promise.reject(error),
);
noteTurn();
clearInterval(timer);
const peak = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ outcome, milliseconds: performance.now() - start, stall, peak }));
