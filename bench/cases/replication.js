export const replicationCases = [];
