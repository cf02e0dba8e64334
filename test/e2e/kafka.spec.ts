import { KafkaRig } from '../../libs/log/src/kafka/testing/kafka-rig';
import { kafkaMissing } from '../../infra/kafka/broker';
import { opensslMissing } from '../../infra/kafka/certificates';
import { describeNeeding } from '../support/needs';
import { lengthFactor } from '../support/seeded';
import { nodesPerTest, TestNode } from '../support/test-node';
import { exactlyOnceCases } from './exactly-once-cases';
import { kafkaBatchCases } from './kafka-batch-cases';
import { kafkaOutageCases } from './kafka-outage-cases';
import { kafkaSecuredCases } from './kafka-secured-cases';
import { kafkaTopicCases } from './kafka-topic-cases';
import { restoreCases } from './restore-cases';
import { sourceCases } from './source-cases';

// One file, so that all the cases share one broker's start.
describeNeeding(kafkaMissing() ?? opensslMissing(), 'on Kafka', () => {
  const rig = new KafkaRig();
  // All of these cases run on the embedded log.
  const extent = { isBrief: lengthFactor === 1 };
  let clusterCount = 0;
  const newCluster = () => ({
    'kafka.brokers': rig.broker.address,
    'kafka.session_timeout': '1s',
    'cluster.name': `varve-${++clusterCount}`,
    'cluster.log_partitions': 4,
  });
  beforeAll(() => rig.start(), 300_000);
  afterEach(() => rig.endTest());
  afterAll(() => rig.stop());

  // First, while a restart has few partitions to close and open.
  describe('trouble', () => kafkaOutageCases(rig, nodesPerTest(newCluster)));
  describe('one node', () => {
    let node: TestNode;
    beforeAll(() => (node = new TestNode(newCluster())).start());
    afterAll(() => node.stop().finally(() => node.dispose()));
    sourceCases(() => node);
    kafkaTopicCases(rig, () => node);
  });
  describe('exactly once', () => exactlyOnceCases(nodesPerTest(newCluster), extent));
  describe('batches', () => kafkaBatchCases(nodesPerTest(newCluster)));
  // Every run has a backup under load on Kafka, in a cluster of three.
  if (!extent.isBrief) describe('restores', () => restoreCases(nodesPerTest(newCluster)));
  describe('a cluster over SASL_SSL', () => kafkaSecuredCases(rig, newCluster));
});
