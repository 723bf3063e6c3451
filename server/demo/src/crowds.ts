export const crowds: object[] = [];
