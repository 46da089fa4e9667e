import type { ByteString } from '../../base/bytes.js';
import { filterOf } from '../../effects/filters.js';
import { guess } from '../cure.js';
import { blameSuspects } from '../judge/missing.js';
import { defineRule } from '../judge/rule.js';

const CURE = guess({ kind: 'note', text: 'Set the filter up with `nbstripout --install`.', addsAgain: true });

/** Inside a JSON string the quotes would be escaped. A notebook can ask for some of its outputs to be kept. */
const hasOutputsToStrip = (text: ByteString): boolean =>
  /[{,]\s{0,80}"outputs":\s*\[\s*\{/.test(text) &&
  text.includes('"output_type"') &&
  !/"(?:keep_output|init_cell)"/.test(text);

export const unstrippedNotebook = defineRule({
  id: 'unstripped-notebook',
  harm: 'possible',
  summary: 'A notebook that is stored with its outputs under `filter=nbstripout`',
  explanation:
    'The notebook was added on a machine without nbstripout, so it shows as modified on every machine that has ' +
    'it. A notebook with `keep_output` or `init_cell` is not reported.',
  example: {
    given: "w .gitattributes '*.ipynb filter=nbstripout'",
    wrong: { shell: 'echo \'{"cells":[{"outputs":[{"output_type":"stream"}]}]}\' > a.ipynb\ngit add a.ipynb' },
    right: { shell: 'echo \'{"cells":[{"outputs":[]}]}\' > a.ipynb\ngit add a.ipynb' },
  },
  about: 'blobs',
  reads: { blobsBy: ['filter'] },
  async check(evidence) {
    const { project, contents } = evidence;
    const groups = new Set(project.groups.filter(({ outcome }) => filterOf(outcome) === 'nbstripout'));
    if (groups.size === 0) return [];
    return blameSuspects(
      evidence,
      (_, at) => groups.has(project.groupAt[at]),
      async (_, at) => {
        const group = project.groupAt[at];
        return (
          (await contents.examine(at, hasOutputsToStrip)) && {
            place: project.placeOf(group, group.outcome.decided.get('filter')),
            message:
              'This rule says to strip outputs, but what is stored has them, so it shows as modified wherever the filter is set up.',
            cure: CURE,
          }
        );
      },
    );
  },
});
