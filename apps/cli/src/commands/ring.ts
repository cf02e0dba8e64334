import { type Command, Option } from 'commander';
import { OperationRunner, type RunFlags, withRunFlags } from '../operations/operation-runner';
import { NODE_HELP, type NodeFlags, tablesNamed, withNodeFlag, withTables } from '../operations/targets';
import type { Terminal } from '../terminal/terminal';

/** The commands that change the ring's members, or look after their replicas. */
export function addRingCommands(program: Command, terminal: Terminal): void {
  const runner = new OperationRunner(program, terminal);

  const decommission = program
    .command('decommission')
    .description('take a storage node off the ring, dead or alive, once the others have its ranges')
    .argument('[node]', NODE_HELP)
    .option('--force', 'even if fewer members than the replication factor remain');
  withRunFlags(decommission, { isDestructive: true }).action(
    (node: string | undefined, flags: RunFlags & { force?: boolean }) =>
      runner.run(
        { type: 'decommission', node, force: flags.force },
        flags,
        `Take ${node ?? 'this node'} off the ring? Its data folder cannot be started again.`,
      ),
  );

  const rebuild = withNodeFlag(
    program.command('rebuild').description("replace a storage node's shards with copies"),
  ).addOption(new Option('--from <where>', 'the one place to copy from').choices(['replica', 'backup']));
  withRunFlags(rebuild).action((flags: RunFlags & NodeFlags & { from?: string }) =>
    runner.run({ type: 'rebuild', node: flags.node, from: flags.from }, flags),
  );

  withRunFlags(
    withTables(program.command('compare').description('check that all replicas have the same rows')),
  ).action((target: string | undefined, more: string[], flags: RunFlags) =>
    runner.run({ type: 'compare', ...tablesNamed(target, more) }, flags),
  );
}
