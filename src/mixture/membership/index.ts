import type { Membership, Mixture } from '../block.js';
import { membershipLogit } from './logit.js';
import { classShares } from './shares.js';

export const membershipModel = ({ membership }: Mixture): Membership =>
  membership ? membershipLogit : classShares;
