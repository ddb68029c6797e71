// Eigenvalues and eigenvectors of symmetric matrices.
import { at, clear, get, set } from './lanes';
import { addScaled, dot } from './linear-algebra';

/** (x, y) ← (c·x − s·y, s·x + c·y). */
function rotate(x: usize, y: usize, count: i32, c: f64, s: f64): void {
  for (let i = 0; i < count; i++) {
    const first = get(x, i);
    const second = get(y, i);
    set(x, i, c * first - s * second);
    set(y, i, s * first + c * second);
  }
}

/** Jacobi's method. Leaves the eigenvalues on the diagonal of `matrix`, and the eigenvectors in the rows of `vectors`. */
export function diagonalize(matrix: usize, size: i32, vectors: usize): void {
  clear(vectors, size * size);
  for (let i = 0; i < size; i++) set(vectors, i * (size + 1), 1);
  for (let sweep = 0, rotated = true; rotated && sweep < 60; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const off = get(matrix, p * size + q);
        const first = get(matrix, p * (size + 1));
        const second = get(matrix, q * (size + 1));
        if (off * off <= 1e-30 * Math.abs(first * second) + 1e-280) continue;
        rotated = true;
        const theta = (second - first) / (2 * off);
        const t = copysign<f64>(1, theta) / (Math.abs(theta) + Math.sqrt(1 + theta * theta));
        const c = 1 / Math.sqrt(1 + t * t);
        rotate(at(matrix, p * size), at(matrix, q * size), size, c, t * c);
        set(matrix, p * (size + 1), first - t * off);
        set(matrix, q * (size + 1), second + t * off);
        set(matrix, p * size + q, 0);
        set(matrix, q * size + p, 0);
        for (let i = 0; i < size; i++) {
          set(matrix, i * size + p, get(matrix, p * size + i));
          set(matrix, i * size + q, get(matrix, q * size + i));
        }
        rotate(at(vectors, p * size), at(vectors, q * size), size, c, t * c);
      }
    }
  }
}

/**
 * Householder's reduction to three diagonals, which leaves the first row's and column's meaning alone. Only the
 * diagonal, and the squares of the entries above it, which are written in their place, are kept. `work` holds a row.
 */
export function tridiagonalize(matrix: usize, size: i32, stride: i32, work: usize): void {
  for (let i = 0; i < size - 1; i++) {
    const rest = size - i - 1;
    const v = at(matrix, i * (stride + 1) + 1);
    const squared = dot(v, v, rest);
    if (squared > 0) {
      const norm = copysign<f64>(Math.sqrt(squared), get(v, 0));
      const half = squared + norm * get(v, 0);
      set(v, 0, get(v, 0) + norm);
      for (let r = 0; r < rest; r++) set(work, r, dot(at(v, (r + 1) * stride), v, rest) / half);
      addScaled(work, v, -dot(work, v, rest) / (2 * half), rest);
      for (let r = 0; r < rest; r++) {
        addScaled(at(v, (r + 1) * stride), v, -get(work, r), rest);
        addScaled(at(v, (r + 1) * stride), work, -get(v, r), rest);
      }
    }
    set(v, 0, squared);
  }
}

/** Removes from `vector` its parts along `count` orthonormal rows, and scales it to length 1. Returns the length left. */
export function orthonormalize(rows: usize, count: i32, length: i32, vector: usize): f64 {
  // The second round removes what rounding left of the first.
  for (let round = 0; round < 2; round++) {
    for (let i = count - 1; i >= 0; i--) {
      const row = at(rows, i * length);
      addScaled(vector, row, -dot(vector, row, length), length);
    }
  }
  const norm = Math.sqrt(dot(vector, vector, length));
  if (norm > 0) for (let i = 0; i < length; i++) set(vector, i, get(vector, i) / norm);
  return norm;
}
