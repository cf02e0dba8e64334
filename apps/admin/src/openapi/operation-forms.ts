// The console and the CLI both read the OpenAPI document with this, so it imports nothing.

/** How a field is typed by a person. */
export type FieldKind = 'text' | 'number' | 'flag' | 'list' | 'pairs' | 'json';

export interface FormField {
  readonly name: string;
  readonly description: string;
  readonly kind: FieldKind;
  readonly isRequired: boolean;
  /** All that it may be, if that is a few words. */
  readonly choices?: readonly string[];
  readonly example?: string;
}

export interface OperationForm {
  readonly type: string;
  readonly description: string;
  readonly isDestructive: boolean;
  readonly fields: readonly FormField[];
}

interface Schema {
  readonly title?: string;
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly examples?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly 'x-destructive'?: boolean;
  readonly 'x-scope'?: string;
}

export interface ApiDocument {
  readonly components: {
    readonly schemas: { readonly OperationRequest: { readonly anyOf: readonly Schema[] } };
  };
}

/** A field that takes several types is typed as the first of these that it takes. */
const KIND_BY_TYPE: readonly (readonly [string, FieldKind])[] = [
  ['boolean', 'flag'],
  ['string', 'text'],
  ['integer', 'number'],
  ['number', 'number'],
  ['array', 'list'],
];

export function formsOf({ components }: ApiDocument): OperationForm[] {
  return components.schemas.OperationRequest.anyOf.map((request) => ({
    type: request.title!,
    description: request.description ?? '',
    isDestructive: request['x-destructive'] ?? false,
    fields: Object.entries(request.properties ?? {})
      .filter(([name]) => name !== 'type' && !(name === 'node' && request['x-scope'] === 'cluster'))
      .map(([name, schema]) => fieldOf(name, schema, request.required?.includes(name) ?? false)),
  }));
}

/** What goes in the request for the text that was typed. The server checks the rest. */
export function valueOf({ name, kind }: Pick<FormField, 'name' | 'kind'>, text: string): unknown {
  const refuse = (expected: string): never => {
    throw new Error(`${name} takes ${expected}, and not ${JSON.stringify(text)}.`);
  };
  const items = text.split(',').map((item) => item.trim());
  switch (kind) {
    case 'text':
      return text;
    case 'number':
      return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : refuse('a number');
    case 'flag':
      return text === 'true' || text === 'false' ? text === 'true' : refuse('true or false');
    case 'list':
      return items.includes('') ? refuse('names between commas') : items;
    case 'pairs': {
      const pairs = items.map(
        (item) => /^([^=]+?)\s*=\s*([^=]+)$/.exec(item) ?? refuse('pairs such as a=b,c=d'),
      );
      const record = Object.fromEntries(pairs.map(([, key, value]) => [key, value]));
      return Object.keys(record).length === pairs.length ? record : refuse('each name once');
    }
    case 'json':
      try {
        return JSON.parse(text);
      } catch {
        return refuse('JSON');
      }
  }
}

function fieldOf(name: string, schema: Schema, isRequired: boolean): FormField {
  const forms = alternativesOf(schema);
  const taking = (wanted: string): Schema[] => forms.filter(({ type }) => [type].flat().includes(wanted));
  const isRecord = taking('object').some(({ properties }) => properties === undefined);
  const kind = KIND_BY_TYPE.find(([type]) => taking(type).length > 0)?.[1] ?? (isRecord ? 'pairs' : 'json');
  const isChoice = kind === 'text' && taking('string').every((form) => form.enum !== undefined);
  return {
    name,
    description: forms.find(({ description }) => description)?.description ?? '',
    kind,
    isRequired,
    choices: isChoice ? taking('string').flatMap((form) => form.enum!.map(String)) : undefined,
    example: forms.flatMap(({ examples }) => examples ?? []).find((example) => typeof example === 'string'),
  };
}

function alternativesOf(schema: Schema): Schema[] {
  return [schema, ...(schema.anyOf ?? []).flatMap(alternativesOf)];
}
