import * as T from './data-type.js';

/** As in Spark, everything that comes from files or text is nullable, whatever was promised. */
export function asNullable<Type extends T.DataType>(type: Type): Type;
export function asNullable(type: T.DataType): T.DataType {
  switch (type.kind) {
    case 'array':
      return T.arrayType(asNullable(type.elementType));
    case 'map':
      return T.mapType(asNullable(type.keyType), asNullable(type.valueType));
    case 'struct':
      return T.structType(
        type.fields.map((field) => ({ ...field, dataType: asNullable(field.dataType), nullable: true })),
      );
    default:
      return type;
  }
}
