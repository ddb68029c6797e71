// The build puts this in the place of runtime/elementary in the calculator, which shows too few digits for the last bit to matter.
// eslint-disable-next-line no-restricted-properties
export const { exp, log, pow } = Math;
