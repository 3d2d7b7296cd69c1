import type { SchemaElement } from 'hyparquet';
import { check } from '../../../arrow/faults.js';
import { type ArrowField, type ArrowType, TypeId } from '../../../arrow/foreign.js';
import { type Limits, limitExceeded } from '../../../limits.js';
import { type LeafSettings, type LeafType, leafType } from './leaf-type.js';

/** The levels of a node: how many optional or repeated nodes, and how many repeated ones, lead to it. */
interface Levels {
  readonly definition: number;
  readonly repetition: number;
}

export interface Leaf extends Levels, LeafType {
  /** Its place among the column chunks of a row group. */
  readonly index: number;
  readonly element: SchemaElement;
  readonly path: readonly string[];
}

/** A field of the Arrow array that a part of the Parquet schema stands for. */
export interface Shape {
  readonly field: ArrowField;
  /** An entry is a value of this field, null or not, if it is this well defined and repeats no deeper than this. */
  readonly slot: Levels;
  /** The definition level from which the value is not null. */
  readonly definition: number;
  /** The leaves under it, or itself. Any of them has the levels that describe it. */
  readonly leaves: readonly Leaf[];
  readonly children: readonly Shape[];
}

interface Node extends Levels {
  readonly element: SchemaElement;
  readonly path: readonly string[];
  readonly index: number;
  readonly children: readonly Node[];
}

/** The top-level fields. `hints` are the fields as the writer had them, when the footer tells. */
export function shapesOf(
  elements: readonly SchemaElement[],
  hints: readonly ArrowField[],
  settings: Limits & LeafSettings,
): { shapes: Shape[]; leafCount: number } {
  let next = 0;
  let leafCount = 0;

  function readNode(parent?: Node): Node {
    const element = elements[next++];
    check(typeof element?.name === 'string' && (!parent || element.repetition_type), 'the schema is malformed');
    const path = parent ? [...parent.path, element.name] : [];
    // A list is two levels of Parquet's schema. The importer applies the limit itself.
    if (path.length > 2 * settings.maxDepth + 2) throw limitExceeded('maxDepth', settings, { file: settings.file });
    const children: Node[] = [];
    const node = {
      element,
      path,
      children,
      index: parent && !element.num_children && element.type ? leafCount++ : -1,
      definition: parent ? parent.definition + Number(element.repetition_type !== 'REQUIRED') : 0,
      repetition: parent ? parent.repetition + Number(element.repetition_type === 'REPEATED') : 0,
    };
    while (children.length < (element.num_children ?? 0)) children.push(readNode(node));
    return node;
  }

  function group(name: string, type: ArrowType, slot: Levels, definition: number, children: Shape[]): Shape {
    const field = { name, nullable: false, type: { ...type, children: children.map((child) => child.field) } };
    return { field, slot, definition, children, leaves: children.flatMap((child) => child.leaves) };
  }

  /** A repeated field outside a list or a map is a list that is never null, of elements that are never null. */
  function fieldShape(node: Node, slot: Levels, hint?: ArrowField): Shape {
    const { name, repetition_type } = node.element;
    const shape =
      repetition_type === 'REPEATED'
        ? group(name, { typeId: TypeId.List }, slot, node.definition - 1, [valueShape(node, node, childOf(hint, 0))])
        : valueShape(node, slot, hint);
    return { ...shape, field: { ...shape.field, nullable: repetition_type === 'OPTIONAL', metadata: hint?.metadata } };
  }

  function valueShape(node: Node, slot: Levels, hint?: ArrowField): Shape {
    const { element, children, definition } = node;
    const { name } = element;
    if (node.index >= 0) {
      const leaf = { ...node, ...leafType(element, hint && valuesOf(hint.type), settings) };
      return { field: { name, type: leaf.type, nullable: false }, slot, definition, leaves: [leaf], children: [] };
    }
    const annotation = element.logical_type?.type ?? element.converted_type;
    const [repeated] = children;
    const struct = (of: Node, within: Levels, hinted?: ArrowField) => {
      const fields = of.children.map((child, index) => fieldShape(child, within, childOf(hinted, index)));
      return group(of.element.name, { typeId: TypeId.Struct }, within, of.definition, fields);
    };
    if (annotation === 'VARIANT' || !repeated) {
      const label = repeated ? 'variant' : 'group with no fields';
      return group(name, { typeId: TypeId.Union, label }, slot, definition, [...struct(node, slot).children]);
    }
    if (annotation !== 'LIST' && annotation !== 'MAP' && annotation !== 'MAP_KEY_VALUE')
      return struct(node, slot, hint);

    check(children.length === 1 && repeated.element.repetition_type === 'REPEATED', `a ${annotation} is malformed`);
    if (annotation !== 'LIST' && repeated.children.length === 2) {
      return group(name, { typeId: TypeId.Map }, slot, definition, [struct(repeated, repeated, childOf(hint, 0))]);
    }
    // Older writers repeat the element itself. These are the rules of LogicalTypes.md for telling.
    const [only] = repeated.children;
    const isElement =
      repeated.children.length !== 1 ||
      only.element.repetition_type === 'REPEATED' ||
      ['array', `${name}_tuple`].includes(repeated.element.name);
    const item = isElement
      ? valueShape(repeated, repeated, childOf(hint, 0))
      : fieldShape(only, repeated, childOf(hint, 0));
    return group(name, { typeId: TypeId.List }, slot, definition, [item]);
  }

  const root = readNode();
  check(next === elements.length, 'the schema is malformed');
  const hintOf = ({ element }: Node, index: number) => (hints[index]?.name === element.name ? hints[index] : undefined);
  return { shapes: root.children.map((node, index) => fieldShape(node, root, hintOf(node, index))), leafCount };
}

const valuesOf = (type: ArrowType): ArrowType => type.dictionary ?? type;

const childOf = (hint: ArrowField | undefined, index: number): ArrowField | undefined =>
  hint && valuesOf(hint.type).children?.[index];
