import { limitExceeded } from '../../limits.js';
import type { Settings } from '../../options.js';
import type { AnyType, StructType } from '../../types/index.js';
import { Role, Route, Target } from '../../wasm/abi.js';
import type { Engine } from '../../wasm/engine.js';
import { COMPOSITES, RULES, STRINGS } from '../kinds.js';
import type { Lane } from './lane.js';
import { LaneTree, type Medium } from './tree.js';

/** A schema, and how rows meet it. */
export interface Plan {
  readonly schema: StructType;
  readonly declared: boolean;
  /** Each record is the value of the schema's one field. */
  readonly wrapped: boolean;
  /** For an inferred schema: how many of its first fields a tuple fills, if any row was one. */
  readonly tupleWidth?: number;
  /** Inferred strings take objects and arrays too, whatever `conflicts` says. */
  readonly lenient?: boolean;
}

/**
 * The lanes of a schema that is settled. A declared type converts what it can. An inferred one takes only what would
 * have merged into it, so that a row outside the sample is never rounded or cut to fit.
 */
export class FixedTree extends LaneTree {
  readonly declared: boolean;
  readonly #keepsJson: boolean;
  #fieldCount = 0;

  constructor(engine: Engine, settings: Settings, medium: Medium, plan: Plan) {
    super(engine, settings, medium);
    const { root } = this;
    this.declared = plan.declared;
    this.#keepsJson = !plan.declared && (plan.lenient || settings.conflicts === 'string');
    this.#assign(root, plan.schema, false);
    if (plan.wrapped) this.wrapper = root.fields[0];
    if (plan.tupleWidth !== undefined) this.takeTuples(root, root.fields.slice(0, plan.tupleWidth));
  }

  growField(): undefined {
    return undefined;
  }

  positionsFor(parent: Lane): readonly Lane[] {
    return parent.positions as readonly Lane[];
  }

  #assign(lane: Lane, type: AnyType, nullable: boolean): Lane {
    const { settings, declared } = this;
    const [target, merges, accepts] = RULES[type.kind];
    lane.type = type;
    lane.target = target;
    lane.nullable = nullable;
    lane.accepts = declared ? accepts : merges;
    if (target >= Target.List && lane.depth >= settings.maxDepth) throw limitExceeded('maxDepth', settings);

    if (type.kind === 'array') {
      lane.columns = [this.#assign(this.elementsOf(lane), type.elementType, type.containsNull)];
      lane.route(false, Route.Whole, Route.Elements);
    } else if (type.kind === 'map') {
      const [key, value] = this.entriesOf(lane).fields;
      lane.columns = [
        this.#assign(key, type.keyType, false),
        this.#assign(value, type.valueType, type.valueContainsNull),
      ];
      lane.route(false, Route.Entries, Route.Whole);
    } else if (type.kind === 'struct') {
      this.#fieldCount += type.fields.length;
      if (this.#fieldCount > settings.maxFields) throw limitExceeded('maxFields', settings);
      for (const field of type.fields) {
        this.#assign(this.addLane(lane, Role.Field, field.name), field.dataType, field.nullable);
      }
      lane.columns = lane.fields;
      const strict = declared ? settings.extraFields === 'error' : settings.verifySchema;
      lane.route(false, strict ? Route.OnlyKnownFields : Route.KnownFields, Route.Whole);
      if (declared) this.takeTuples(lane, lane.fields);
    } else {
      if (this.#keepsJson && target === Target.String) lane.accepts |= COMPOSITES;
      // Text writes bytes as base64, and NaN and the infinities as words.
      const spelledOut = target === Target.Binary || target === Target.Float || target === Target.Double;
      if (declared && spelledOut && this.medium !== 'objects') lane.accepts |= STRINGS;
      lane.route(target === Target.String || target === Target.Decimal, Route.Whole, Route.Whole);
    }
    return lane;
  }
}
