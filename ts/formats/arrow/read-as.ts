// Some Arrow types have no one equivalent. The options, or the type that is declared, say how they are read.
import { matchByName } from '../../ingest/names.js';
import { type AnyType, childTypes } from '../../types/index.js';
import { type ArrowField, type ArrowType, TypeId, Unit } from './foreign.js';
import type { MatchSettings } from './match.js';

export interface NanosSettings {
  readonly nanosAsLong?: boolean;
  readonly truncateNanos?: boolean;
}

type ReadAsSettings = NanosSettings & Pick<MatchSettings, 'extraFields' | 'rescuedDataColumn'>;

/** `field`, with the types that it is to be imported as. It is the same object if none changes. */
export function fieldAsRead(field: ArrowField, declared: AnyType | undefined, settings: ReadAsSettings): ArrowField {
  const type = typeAsRead(field.type, declared, settings);
  return type === field.type ? field : { ...field, type };
}

function typeAsRead(type: ArrowType, declared: AnyType | undefined, settings: ReadAsSettings): ArrowType {
  const { typeId, dictionary, children } = type;
  // apache-arrow's types have getters, which a spread would miss.
  const changed = (members: Partial<ArrowType>): ArrowType =>
    Object.create(type, Object.getOwnPropertyDescriptors(members));
  if (dictionary) return changed({ dictionary: typeAsRead(dictionary, declared, settings) });
  if (children) {
    const asRead = childrenAsRead(typeId, children, declared, settings);
    return asRead.every((child, at) => child === children[at]) ? type : changed({ children: asRead });
  }
  const isNanos = type.unit === Unit.Nano;
  if (isNanos && (settings.nanosAsLong || declared?.kind === 'long')) {
    return { typeId: TypeId.Int, bitWidth: 64, isSigned: true };
  }
  if (typeId === TypeId.Time) {
    if (declared?.kind === 'string') return changed({ readAs: 'text' });
    // The declared precision, and not the writer's, then decides which values are bad rows.
    return declared ? changed({ precision: 3 * (type.unit as number) }) : type;
  }
  return isNanos && settings.truncateNanos ? changed({ readAs: 'micros' }) : type;
}

function childrenAsRead(
  typeId: number,
  children: readonly ArrowField[],
  declared: AnyType | undefined,
  settings: ReadAsSettings,
): ArrowField[] {
  const each = (fields: readonly ArrowField[], kind?: string) => {
    const targets = declared && declared.kind === kind ? childTypes(declared) : [];
    return fields.map((field, at) => fieldAsRead(field, targets[at], settings));
  };
  if (typeId === TypeId.Map) {
    // The one child of a map is a struct of its key and value.
    const [{ name, type }] = children;
    return [{ name, nullable: false, type: { typeId: type.typeId, children: each(type.children ?? [], 'map') } }];
  }
  if (typeId !== TypeId.Struct) return each(children, 'array');
  if (declared?.kind !== 'struct') return each(children);
  const matches = matchByName(
    children.map(({ name }) => name),
    declared.fieldNames(),
  );
  const targets = new Map(matches.map((index, at) => [index, declared.fields[at].dataType]));
  return children.map((child, index) =>
    // A field that is left out may have any type.
    targets.has(index) || settings.extraFields === 'error' || settings.rescuedDataColumn !== undefined
      ? fieldAsRead(child, targets.get(index), settings)
      : { name: child.name, nullable: true, type: { typeId: TypeId.Null } },
  );
}
