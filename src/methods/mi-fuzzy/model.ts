import type { CheckFields } from '../../saved-model/shapes.js';
import { type CenterModel, checkCenterModel } from '../../imputed-clustering/center-model.js';

import * as is from '../../saved-model/shapes.js';

export interface MiFuzzyModel extends CenterModel {
  method: 'miFuzzy';
  fuzziness: number;
}

export function checkModel(model: MiFuzzyModel, check: CheckFields): void {
  checkCenterModel(model, check);
  check({ fuzziness: is.fuzziness });
}
