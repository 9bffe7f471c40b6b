// It is defined beside `Program`, which carries it.
export * from '../object/debug-model';
