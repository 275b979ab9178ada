import Sequencer from '@jest/test-sequencer';

// On a fresh clone Jest knows no durations, and one of these starting last would leave the other cores idle.
const LONGEST = ['deploy/package', 'faults/chaos', 'faults/faults', 'deploy/production', 'faults/killer'];

export default class LongestFirst extends Sequencer {
  async sort(tests) {
    const rank = ({ path }) => [...LONGEST, ''].findIndex((name) => path.endsWith(`${name}.spec.ts`));
    return (await super.sort(tests)).sort((one, other) => rank(one) - rank(other));
  }
}
