/** The power of ten of a number's first digit, exactly, which a logarithm would not give. */
export const exponentOf = (value: number): number => Number(value.toExponential().split('e')[1]);
