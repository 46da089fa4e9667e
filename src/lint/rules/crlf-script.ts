import type { Layer } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoryOf } from '../../base/paths.js';
import { FOREIGN_DIRECTORY, mayBeExactData } from '../../diagnose/vocabulary.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { lineEndRule, machinesWithCrlf } from '../../effects/line-ends.js';
import { MODE } from '../../git/modes.js';
import { ADD_AGAIN, type Cure, cureOf, type Edit, guess, safe } from '../cure.js';
import { soundLines } from '../gather/files.js';
import type { Group, Project } from '../gather/project.js';
import { findContainerInputs } from '../intent/containers.js';
import { blameBlobs, type PathProblem } from '../judge/blame.js';
import { CONVERSION_ATTRIBUTES, isPlainText, isScript } from '../judge/conversion.js';
import { amend, isCatchAll } from '../judge/edits.js';
import { giveLineEnds } from '../judge/missing.js';
import { defineRule, type Evidence, type WithBlobs } from '../judge/rule.js';

const EFFECT = 'A `#!` script cannot run with CRLF';

const mentionsLineEnds = new WeakMap<Layer, boolean>();

const hasLineEndRules = (layers: readonly Layer[]): boolean =>
  layers.some((layer) =>
    getOrCreate(mentionsLineEnds, layer, () =>
      soundLines(layer).some(
        ({ kind, words }) =>
          kind === 'rule' && words.some(({ name, value }) => /^(?:text|eol|crlf)$/.test(name) && value),
      ),
    ),
  );

const CONTAINER_FILES = ['Dockerfile', 'Containerfile', 'Vagrantfile', 'docker-compose.yml', 'compose.yaml'];

/** Git for Windows' own shell takes CRLF, so the harm needs a checkout on Windows that Linux then runs. */
function exposureIn({ pathSet }: Project): (path: ByteString, layers: readonly Layer[]) => boolean {
  const hasContainerIn = (directory: ByteString): boolean =>
    CONTAINER_FILES.some((name) => pathSet.has(directory + name));
  const pinned = new Map<Layer['file'], boolean>();
  const hasThoughtOfIt = (layers: readonly Layer[]): boolean =>
    layers.some(({ file }) =>
      getOrCreate(pinned, file, () => /^[ \t]*\*\.sh\s.{0,200}eol=lf/m.test(file?.content ?? '')),
    );
  return (path, layers) =>
    !path.startsWith('.github/') &&
    (/docker|container|entrypoint/i.test(path) ||
      hasContainerIn(directoryOf(path)) ||
      (hasContainerIn('') && !hasThoughtOfIt(layers)));
}

const exposures = new WeakMap<Project, ReturnType<typeof exposureIn>>();

function giveLf({ project, contents }: Evidence & WithBlobs, positions: readonly number[]): Edit[] {
  const ruleAt = (at: number): ReturnType<typeof lineEndRule> => lineEndRule(project.groupAt[at].outcome);
  // Source in a script's language loses nothing by LF, unless a line has decided for it.
  const isModule = (at: number): boolean =>
    /\.(?:py|pl|rb|awk)$/.test(project.paths.nameAt(at)) && ruleAt(at).mode !== 'always' && !ruleAt(at).eol;
  const isHarmless = (at: number): boolean => {
    const facts = contents.factsAt(at);
    return (
      facts !== undefined &&
      !facts.hasCrlf &&
      !facts.isBinary &&
      ruleAt(at).mode !== 'never' &&
      (isScript(facts) || /\.\w*sh$/.test(project.paths.at(at)) || isModule(at))
    );
  };
  // With `text=auto`, a later script that carries an archive is still safe.
  return giveLineEnds(project, positions, 'text=auto eol=lf', {
    isHarmless,
    isKind: (pattern) => pattern === '*.sh',
  });
}

function judgeScript(
  evidence: Evidence & WithBlobs,
  group: Group,
  facts: BlobFacts,
  path: ByteString,
  { isExecutable, isForContainer }: { isExecutable: boolean; isForContainer: boolean },
): PathProblem | undefined {
  const { project } = evidence;
  const rule = lineEndRule(group.outcome);
  const machines = machinesWithCrlf(rule, facts);
  const cure = (positions: readonly number[]): Cure => safe(giveLf(evidence, positions));
  // Windows runs these without a look at the first line.
  const harm = isExecutable && !/\.(?:ps1|bat|cmd|csx|fsx)$/.test(path) ? 'proven' : 'possible';
  if (rule.eol === 'crlf' && (machines === 'all' || facts.hasCrlfShebang)) {
    const place = project.placeOf(group, rule.eolFrom);
    const isHarmless = (at: number): boolean => /\.\w*sh$/.test(project.paths.nameAt(at));
    return {
      place,
      harm,
      message: `${EFFECT}, which this rule gives it on every machine.`,
      // A rule for these very files may have a reason.
      cure:
        place && !isCatchAll(place.line)
          ? (positions) => guess(amend(project, place, positions, 'eol=lf', { isHarmless }))
          : cure,
    };
  }
  if (facts.hasCrlfShebang) {
    // Under `text` it is also modified in every clone, and another rule says so. Under `-text` for one place, the CRs may be meant.
    if (
      rule.mode === 'always' ||
      (rule.mode === 'never' && !/^\*(?:\.\w*sh)?$/.test(rule.modeFrom?.rule.line.head ?? ''))
    )
      return undefined;
    const isRuled = rule.eol === 'lf';
    return {
      place: isRuled ? project.placeOf(group, rule.eolFrom) : undefined,
      harm: FOREIGN_DIRECTORY.test(path) || /\.(?:sample|example|txt)$/.test(path) ? 'none' : harm,
      message: `${EFFECT}, which is what is stored, and so what every machine gets.${isRuled ? ' `text=auto` leaves it alone, whatever `eol` says.' : ''}`,
      cure: (positions) =>
        cureOf(
          isRuled || (rule.mode !== 'never' && !project.pathsAt(positions).some(mayBeExactData)),
          !isRuled && giveLf(evidence, positions),
          ADD_AGAIN,
        ),
    };
  }
  if (machines !== 'some') return undefined;
  if (isForContainer && !FOREIGN_DIRECTORY.test(path))
    return {
      place: undefined,
      harm: 'possible',
      message:
        'A container file names or copies this script, which cannot run there with the CRLF that it gets on Windows or where core.autocrlf is true.',
      cure,
    };
  return {
    place: undefined,
    harm:
      hasLineEndRules(group.layers) &&
      facts.kind === 'shell-script' &&
      !FOREIGN_DIRECTORY.test(path) &&
      getOrCreate(exposures, project, () => exposureIn(project))(path, group.layers)
        ? 'possible'
        : 'none',
    message: `${EFFECT}, which it gets on Windows or where core.autocrlf is true. That breaks it in WSL and in containers.`,
    cure,
  };
}

export const crlfScript = defineRule({
  id: 'crlf-script',
  harm: 'proven',
  summary: 'A `#!` script that is checked out with CRLF',
  explanation:
    'With CRLF, a `#!` script does not start on Linux or macOS. It is an error if an executable script gets CRLF ' +
    'on every machine, by a rule or because it is stored that way; for a shell script that is not executable, a ' +
    'warning. A script that gets CRLF only on some machines is info, since the shell of Git for Windows accepts ' +
    'CRLF. That becomes a warning if a Dockerfile, a Compose file or the like names or copies the script, or if a ' +
    'project with containers has line-end rules that miss it.',
  example: {
    given: "w run.sh '#!/bin/sh'; chmod +x run.sh",
    wrong: { attributes: '* text=auto eol=crlf' },
    right: { attributes: '* text=auto eol=crlf\n*.sh eol=lf' },
  },
  about: 'paths',
  isForInit: true,
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  async check(evidence) {
    const { project, contents } = evidence;
    const mayBeScript = (at: number): boolean => {
      const facts = contents.factsAt(at);
      return facts !== undefined && (isScript(facts) || project.paths.nameAt(at).endsWith('.sh'));
    };
    const scripts = new Set(await project.positionsWhere(mayBeScript));
    if (scripts.size === 0) return [];
    const forContainers = await findContainerInputs(evidence, scripts);
    return blameBlobs(evidence, (group) => (facts, path, at) => {
      if (!scripts.has(at) || !isPlainText(group.outcome, facts, path)) return undefined;
      const [isExecutable, isForContainer] = [project.paths.modeAt(at) === MODE.executable, forContainers.has(at)];
      // Any interpreter but a shell takes CRLF when it is called by name.
      const counts = isScript(facts)
        ? isExecutable || facts.kind === 'shell-script'
        : isForContainer && lineEndRule(group.outcome).eol === undefined;
      return counts && judgeScript(evidence, group, facts, path, { isExecutable, isForContainer });
    });
  },
});
