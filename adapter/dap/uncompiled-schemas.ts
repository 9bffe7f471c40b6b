import * as z from 'zod';

// zod compiles each schema at its first use, and a launch uses most of them only once. Import this before any schema.
z.config({ jitless: true });
