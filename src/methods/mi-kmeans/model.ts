import type { Metric } from '../../cluster/k-means/lloyd.js';
import type { CheckFields } from '../../saved-model/shapes.js';
import { type CenterModel, checkCenterModel } from '../../imputed-clustering/center-model.js';

import * as is from '../../saved-model/shapes.js';

export interface MiKMeansModel extends CenterModel {
  method: 'miKMeans';
  distance: Metric['distance'];
}

export function checkModel(model: MiKMeansModel, check: CheckFields): void {
  checkCenterModel(model, check);
  check({ distance: is.among(['euclidean', 'manhattan']) });
}
