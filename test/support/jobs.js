/**
 * A small job for each method, and for each kind of model: `[name, method, data, options]`. It takes the library as an
 * argument and uses nothing else, so that a browser can run it as text.
 */
export function smallJobs({ simulate, toRows }) {
  const strip = (data) =>
    toRows(data).map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => name !== 'truth')));
  const blobs = simulate.blobs({ rows: 120, missing: 0.08, shares: [3, 2, 1] });
  const mixed = strip({
    ...blobs,
    site: blobs.truth.map((group, row) =>
      row % 11 === 0 ? null : 'abc'[(group + Number(row % 7 === 0)) % 3],
    ),
  });
  const columns = ['X1', 'X2', 'X3', 'X4', 'site'];
  const squares = (values) => values.map((value) => value && (value + 20) * (value + 20));
  const amounts = strip({
    ...blobs,
    ...Object.fromEntries(columns.slice(0, 4).map((name) => [name, squares(blobs[name])])),
  });
  const visits = strip(simulate.trajectories({ subjects: 60, visits: 8 }));
  const courses = strip(simulate.growth({ subjects: 60, dropout: 0.05 }));
  const withGaps = { rows: 150, missing: 0.05 };
  return [
    ['miFuzzy', 'miFuzzy', mixed, { k: { max: 4 }, columns, imputations: 3, replicates: 2 }],
    ['miKMeans', 'miKMeans', mixed, { k: 3, columns, imputations: 3, search: 'none' }],
    ['incompleteFuzzy', 'incompleteFuzzy', mixed, { k: 3, classColumn: 'site' }],
    ['incompleteFuzzy by EM', 'incompleteFuzzy', mixed, { k: 3, strategy: 'em', norm: 'mahalanobis' }],
    ['transformed miFuzzy', 'miFuzzy', amounts, { k: 3, imputations: 3, indices: [], transform: 'log' }],
    [
      'transformed incompleteFuzzy',
      'incompleteFuzzy',
      amounts,
      { k: 3, transform: 'root', farValues: 'gaps' },
    ],
    ['clusterTrajectories', 'clusterTrajectories', visits, { k: 3, starts: 2, maxdf: 10 }],
    [
      'centered trajectory mixture',
      'clusterTrajectories',
      visits,
      { k: 3, starts: 2, maxdf: 10, mode: 'mixture', centerSubjects: true },
    ],
    [
      'a mixture of trajectories at many times',
      'clusterTrajectories',
      strip(simulate.trajectories({ subjects: 70, continuous: true })),
      { k: 3, starts: 1, maxdf: 10, mode: 'mixture', structure: false },
    ],
    [
      'miKMeans on many columns',
      'miKMeans',
      strip(simulate.blobs({ rows: 70, dimensions: 40, separation: 20, missing: 0.01 })),
      { k: 3, starts: 2, imputations: 2, burnIn: 3, structure: false },
    ],
    ['growthMixture', 'growthMixture', courses, { k: 3, starts: 3 }],
    [
      'growthMixture of counts',
      'growthMixture',
      courses.map((row) => ({ ...row, count: Math.max(0, Math.round(row.response / 5) - 18) })),
      {
        k: 2,
        starts: 3,
        knots: 1,
        response: ['count', 'response'],
        family: { count: 'zero-inflated-poisson' },
        structure: false,
      },
    ],
    ['latentClasses', 'latentClasses', strip(simulate.mixed(withGaps)), { k: 3, starts: 3 }],
    [
      'tilted latentClasses',
      'latentClasses',
      amounts,
      { k: 3, starts: 2, covariance: 'VVV', transform: 'log', bootstraps: 0 },
    ],
    ['zeroInflated', 'zeroInflated', strip(simulate.poisson(withGaps)), { k: 2 }],
    [
      'log-normal zeroInflated',
      'zeroInflated',
      strip(simulate.lognormal({ ...withGaps, dimensions: 4 })),
      { k: 2, covariance: ['EEE', 'VVE'] },
    ],
  ].map(([name, method, data, options]) => [name, method, data, { bootstraps: 3, ...options }]);
}
