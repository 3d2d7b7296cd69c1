/** The options in `settings` that a message can carry, without the callbacks, schemas and logs. */
export const cloneableSettings = <Given extends object>(settings: Given): Partial<Given> =>
  Object.fromEntries(
    Object.entries(settings).filter(
      ([name, value]) =>
        typeof value !== 'function' && (typeof value !== 'object' || Array.isArray(value) || name === 'formats'),
    ),
  ) as Partial<Given>;
