import { limitExceeded } from '../../limits.js';
import type { AnyType } from '../../types/index.js';
import { FormatKind, isNested, isTemporal, Role, Route, Target } from '../../wasm/abi.js';
import { COMPOSITES, DOUBLES, LONG_DECIMALS, NUMBERS, RULES, STRINGS } from '../kinds.js';
import type { Lane } from './lane.js';
import type { LaneTree } from './tree.js';

/**
 * Gives a lane a type that will not change, and makes the lanes below it. A declared type converts what it can. An
 * inferred one takes only what would have merged into it, so that a row outside the sample is never rounded or cut to fit.
 */
export function assignType(tree: LaneTree, top: Lane, topType: AnyType, isNullable: boolean, isLenient = false): void {
  const { settings } = tree;
  let fieldCount = 0;
  const assign = (lane: Lane, type: AnyType, nullable: boolean): Lane => {
    // Inference chose the table's type for this lane after all.
    if (lane.binding?.castTo?.equals(type)) [lane.binding, lane.declared] = [{ ...lane.binding, type }, true];
    const { declared } = lane;
    const { target, merges, accepts } = RULES[type.kind];
    lane.type = type;
    lane.target = target;
    lane.nullable = nullable;
    const format = lane.format?.parsed.kind ?? FormatKind.None;
    lane.accepts = declared || format !== FormatKind.None ? accepts : merges;
    if (format === FormatKind.Epoch && isTemporal(target)) lane.accepts |= NUMBERS;
    // Verification refuses a number that an inferred decimal would round, and warns of one that a double does.
    if (!declared && type.kind === 'decimal')
      lane.accepts |= tree.traits.isScanned || type.scale > 0 ? NUMBERS : LONG_DECIMALS;
    // Writers differ on `2.0`. Verification refuses a number with a fraction.
    if (target === Target.Long && tree.traits.isScanned) lane.accepts |= DOUBLES;
    if (target === Target.Double) lane.accepts |= LONG_DECIMALS;
    if (isNested(target) && lane.depth >= settings.maxDepth) throw limitExceeded('maxDepth', settings);

    if (type.kind === 'array') {
      lane.columns = [assign(tree.elementsOf(lane), type.elementType, type.containsNull)];
      lane.route(false, Route.Whole, Route.Elements);
    } else if (type.kind === 'map') {
      const [key, value] = tree.entriesOf(lane).fields;
      lane.columns = [assign(key, type.keyType, false), assign(value, type.valueType, type.valueContainsNull)];
      lane.route(false, Route.Entries, Route.Whole);
    } else if (type.kind === 'struct') {
      fieldCount += type.fields.length;
      if (fieldCount > settings.maxFields) throw limitExceeded('maxFields', settings);
      for (const field of type.fields) {
        assign(tree.addLane(lane, Role.Field, field.name), field.dataType, field.nullable);
      }
      lane.columns = lane.fields;
      const strict = declared ? settings.extraFields === 'error' : settings.verifySchema;
      const findsOthers =
        strict || settings.rescuedDataColumn !== undefined || (lane.parent ? !!lane.binding : !!settings.table);
      lane.route(false, findsOthers ? Route.OnlyKnownFields : Route.KnownFields, Route.Whole);
      // An array in JSON is no tuple, so where it can be rescued it does not fill a struct unasked.
      const isRescued = lane.parent && tree.traits.isScanned && settings.rescuedDataColumn !== undefined;
      if (convertsKinds(lane) && (!isRescued || settings.named.includes('byPosition')))
        tree.takeTuples(lane, lane.fields);
    } else {
      if (keepsJson(tree, lane, isLenient) && target === Target.String) lane.accepts |= COMPOSITES;
      // Text writes bytes as base64, and NaN and the infinities as words.
      const isWrittenAsText = target === Target.Binary || target === Target.Float || target === Target.Double;
      if (declared && isWrittenAsText && tree.traits.isScanned) lane.accepts |= STRINGS;
      lane.route(target === Target.String || target === Target.Decimal, Route.Whole, Route.Whole);
    }
    return lane;
  };
  assign(top, topType, isNullable);
}

/** Whether a string takes an object or an array as its JSON text. */
function keepsJson({ settings, traits }: LaneTree, lane: Lane, isLenient: boolean): boolean {
  const { binding } = lane;
  // Readers of text take `conflicts: 'string'` unasked, but a table treats their rows as it does any others.
  if (binding && (lane.declared || settings.table?.rescuedColumn))
    return !!binding.isHinted || settings.named.includes('conflicts') || (isLenient && !lane.declared);
  return settings.conflicts === 'string' || lane.isHinted || (lane.declared ? traits.isScanned : isLenient);
}

/** Whether the user asked for a lane's type, and so for a number to become text there, or an array a struct. */
export function convertsKinds({ declared, binding }: Lane): boolean {
  return declared && (!binding || !!binding.isHinted);
}
