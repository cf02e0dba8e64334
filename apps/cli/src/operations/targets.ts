import { type Command, Option } from 'commander';

// How a command says which tables and which nodes an operation is for.

export const NODE_HELP = "a storage node's id, the start of its id, or its peer address";

export interface NodeFlags {
  readonly node?: string;
  readonly all?: boolean;
}

export function withNodeFlag(command: Command): Command {
  return command.option('--node <node>', NODE_HELP);
}

export function withNodeFlags(command: Command): Command {
  return withNodeFlag(command).addOption(new Option('--all', 'on every storage node').conflicts('node'));
}

export function nodesNamed({ node, all }: NodeFlags): { node?: string; globalRequest?: boolean } {
  return { node, globalRequest: all };
}

export function withTables(command: Command): Command {
  return command
    .argument('[keyspace]', 'a keyspace, or KEYSPACE.TABLE; all without one')
    .argument('[tables...]', 'all of the keyspace without any');
}

export function tablesNamed(
  target: string | undefined,
  more: string[],
): { keyspace?: string; tables?: string[] } {
  const { keyspace = target, table } = splitName(target ?? '') ?? {};
  const tables = table === undefined ? more : [table, ...more];
  return { keyspace, ...(tables.length > 0 && { tables }) };
}

export function tableNamed(name: string): { keyspace: string; table: string } {
  const parts = splitName(name);
  if (parts) return parts;
  throw new Error(`Name the table as KEYSPACE.TABLE, and not as ${JSON.stringify(name)}.`);
}

function splitName(name: string): { keyspace: string; table: string } | undefined {
  const [, keyspace, table] = /^([^.]+)\.(.+)$/.exec(name) ?? [];
  return table === undefined ? undefined : { keyspace, table };
}
