// The classes and shapes that a task's records refer to by number. The numbers come from content, so threads agree on
// them without talking. What the numbers stand for goes along with a task's result, and on to the tasks that read it.
import { internalError } from '../../errors/spark-error.js';
import { arrivalOf, classIdOf, idOfText, nameOf, originalClass, ownerOfPrototype } from '../class-identity.js';
import { classOfPrototype, type Form, formOf } from '../instances.js';
import { isLink, type Parcel, parcelOfNode } from '../parcel.js';
import { type ClassListener, loadImports, rebuild } from '../rebuild.js';
import { ship } from '../ship.js';
import { type AnyClass, type Packing, travelNameOf } from '../travel.js';
import { noteSighting, registeredClasses } from './known-classes.js';
import type { Maker } from './objects.js';
import { Refusal } from './refusal.js';

/** The class ids of objects that have no class. */
export const PLAIN = 0;
export const BARE = 1;

/** Objects that serve as dictionaries have shapes without end. Past these limits, a record names its own fields. */
const MOST_SHAPES = 512;
const MOST_SHAPE_FIELDS = 100;

/** What the records of one kind have in common: field names in order, or the header of a packed class. */
export interface Shape {
  readonly id: number;
  readonly classId: number;
  readonly fields: readonly string[];
  readonly header?: string;
}

interface Definition {
  readonly id: number;
  readonly name: string;
  readonly isRegistered: boolean;
  readonly parcel: Parcel;
}

/** Plain data. */
export interface Learned {
  readonly classes: readonly Definition[];
  readonly shapes: readonly Shape[];
}

/** A tree of field names, with a shape at the end of each list that has been seen. */
interface Branch {
  shapeId: number | undefined;
  lastName: string | undefined;
  lastBranch: Branch | undefined;
  readonly branches: Map<string, Branch>;
}

/** How the objects of one prototype are written and read. */
export interface Kind {
  readonly classId: number;
  readonly prototype: object | null;
  readonly packing: Packing | undefined;
  /** Whether the packing takes care of the fields too. */
  readonly isWhole: boolean;
  readonly fieldTree: Branch;
  readonly headerShapes: Map<string | undefined, number>;
}

const newBranch = (): Branch => ({
  shapeId: undefined,
  lastName: undefined,
  lastBranch: undefined,
  branches: new Map(),
});

function newKind(classId: number, prototype: object | null, form?: Form): Kind {
  const packed = form?.kind === 'packed' ? form : undefined;
  const isWhole = packed?.Base.prototype === prototype && packed.isRuled;
  return { classId, prototype, packing: packed?.packing, isWhole, fieldTree: newBranch(), headerShapes: new Map() };
}

/** A serialized column makes a table for each of its values, and they should not each pay for the same hash. */
const shapeIds = new Map<string, number>();

function shapeIdOf(text: string): number {
  if (shapeIds.size > MOST_SHAPES) shapeIds.clear();
  if (!shapeIds.has(text)) shapeIds.set(text, idOfText(text));
  return shapeIds.get(text)!;
}

export class ClassTable implements ClassListener {
  /** For decoders to keep what they have prepared for a shape. */
  readonly makers = new Map<number, Maker>();
  readonly plain = newKind(PLAIN, Object.prototype);
  readonly #written = new Map<object | null, Kind>([[null, newKind(BARE, null)]]);
  readonly #read = new Map<number, Kind>();
  readonly adopted = new Map<number, AnyClass>();
  readonly #met = new Map<number, AnyClass>();
  readonly #definitions = new Map<number, Definition>();
  readonly #shapes = new Map<number, Shape>();

  /** Everything that another table needs to decode what this one has encoded or could decode. */
  learned(): Learned {
    const registered = registeredClasses();
    for (const Class of registered) this.#met.set(classIdOf(Class), Class);
    for (const [id, Class] of this.#met) {
      const [known, isRegistered] = [this.#definitions.get(id), registered.has(Class)];
      if (known && (known.isRegistered || !isRegistered)) continue;
      const [arrival, name] = [arrivalOf(Class), nameOf(Class)];
      const parcel = arrival
        ? parcelOfNode(arrival.parcel, arrival.node)
        : ship(Class, `the class ${name} of a record`);
      this.#definitions.set(id, { id, name, isRegistered, parcel });
    }
    return { classes: [...this.#definitions.values()], shapes: [...this.#shapes.values()] };
  }

  async learn({ classes, shapes }: Learned): Promise<void> {
    this.addShapes(shapes);
    for (const definition of classes) {
      const { id, name, isRegistered, parcel } = definition;
      if (this.#definitions.has(id)) continue;
      await loadImports(parcel);
      this.#definitions.set(id, definition);
      noteSighting(id, { name, isRegistered, find: copyOnDemand(parcel) });
      // A package's class may be met without any parcel, so it needs its serializer now.
      if (isRegistered && isLink(parcel.root) && parcel.nodes[parcel.root.node].kind === 'reference') rebuild(parcel);
    }
  }

  /** From now on, records with this id are decoded as instances of the class. */
  adopt(Class: AnyClass, id: number): void {
    if (!this.adopted.has(id)) this.adopted.set(id, Class);
  }

  addShapes(shapes: readonly Shape[]): void {
    for (const shape of shapes) this.#shapes.set(shape.id, shape);
  }

  /** Makes `learned` tell of the class. */
  meet(Class: AnyClass): number {
    const id = classIdOf(Class);
    if (!this.#met.has(id)) this.#met.set(id, Class);
    return id;
  }

  /** What has been encoded with this table, without any code. */
  contents(): { classes: [id: number, name: string, Class: AnyClass][]; shapes: Shape[] } {
    return {
      classes: [...this.#met].map(([id, Class]) => [id, travelNameOf(Class) ?? nameOf(Class), Class]),
      shapes: [...this.#shapes.values()],
    };
  }

  kindOf(value: object, prototype: object | null): Kind {
    return prototype === Object.prototype
      ? this.plain
      : (this.#written.get(prototype) ?? this.#addKind(value, prototype!));
  }

  #addKind(value: object, prototype: object): Kind {
    const form = formOf(prototype);
    if (form.kind === 'refused') throw new Refusal(value, form.reason);
    const Class = classOfPrototype(prototype) ?? ownerOfPrototype(prototype);
    if (!Class)
      throw new Refusal(value, 'inherits from an object that belongs to no class. Use a class, or copy its fields.');
    const isForeignPlain = nameOf(Class) === 'Object' && Object.getPrototypeOf(prototype) === null;
    const kind = isForeignPlain ? this.plain : newKind(this.meet(Class), prototype, form);
    // A class that is declared inside a task's function is a new one for each record.
    if (this.#written.size > MOST_SHAPES) this.#written.delete([...this.#written.keys()][1]);
    this.#written.set(prototype, kind);
    return kind;
  }

  kindWithId(classId: number): Kind {
    let kind = this.#read.get(classId);
    if (!kind) {
      const prototype =
        classId === BARE ? null : ((classId === PLAIN ? Object : this.#classWithId(classId)).prototype as object);
      this.#read.set(classId, (kind = newKind(classId, prototype, formOf(prototype))));
    }
    return kind;
  }

  #classWithId(id: number): AnyClass {
    const existing = (id: number): AnyClass | undefined =>
      this.adopted.get(id) ?? originalClass(id) ?? this.#met.get(id);
    const Class = existing(id);
    if (Class) return Class;
    const definition = this.#definitions.get(id);
    if (!definition) throw internalError('A record has a class that its table has not learned.');
    return rebuild(definition.parcel, this, existing) as AnyClass;
  }

  /** Undefined where the object is to name its fields itself. */
  shapeOfFields(kind: Kind, fields: readonly string[]): number | undefined {
    if (fields.length > MOST_SHAPE_FIELDS) return undefined;
    const hasRoom = this.#shapes.size < MOST_SHAPES;
    let branch = kind.fieldTree;
    for (let i = 0; i < fields.length; i++) {
      const name = fields[i];
      if (branch.lastName !== name) {
        if (!branch.branches.has(name)) {
          if (!hasRoom) return undefined;
          branch.branches.set(name, newBranch());
        }
        branch.lastName = name;
        branch.lastBranch = branch.branches.get(name);
      }
      branch = branch.lastBranch!;
    }
    return (branch.shapeId ??= hasRoom ? this.#addShape(kind.classId, fields) : undefined);
  }

  shapeOfHeader(kind: Kind, header: string | undefined): number {
    let id = kind.headerShapes.get(header);
    if (id === undefined) kind.headerShapes.set(header, (id = this.#addShape(kind.classId, [], header, 'packed')));
    return id;
  }

  #addShape(classId: number, fields: readonly string[], header?: string, form = 'fields'): number {
    const id = shapeIdOf(JSON.stringify([form, classId, fields, header]));
    this.#shapes.set(id, { id, classId, fields, header });
    return id;
  }

  shapeWithId(id: number): Shape {
    const shape = this.#shapes.get(id);
    if (!shape) throw internalError('A record has a shape that its table has not learned.');
    return shape;
  }
}

function copyOnDemand(parcel: Parcel): () => AnyClass {
  let Class: AnyClass | undefined;
  return () => (Class ??= rebuild(parcel, undefined, originalClass) as AnyClass);
}
