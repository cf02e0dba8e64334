const { default: Sequencer } = require('@jest/test-sequencer');

/** The longest suites, and then all that run servers. */
const FIRST = [
  'test/e2e/cluster.spec',
  'test/e2e/kafka.spec',
  'test/differential/',
  'libs/log/src/kafka/kafka-log.spec',
  'test/e2e/dashboards.spec',
  'test/e2e/console.spec',
  'test/e2e/lifecycle.spec',
  'test/e2e/restores.spec',
  'test/e2e/processes.spec',
  'test/',
];

function rankOf({ path, context }) {
  const rank = FIRST.findIndex((start) => path.startsWith(`${context.config.rootDir}/${start}`));
  return rank < 0 ? FIRST.length : rank;
}

/** On a new machine jest knows only the sizes of the files, and would leave the longest suite to run alone at the end. */
module.exports = class LongestFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((left, right) => rankOf(left) - rankOf(right));
  }
};
