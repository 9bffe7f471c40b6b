/** While this variable of the environment is set, no part's JavaScript runs. The extension sets it in Restricted Mode. */
export const RESTRICTED_VARIABLE = 'TLCS900_RESTRICTED';
