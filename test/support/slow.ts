/** A test's options, which leave it to `npm run test:full`. */
export const SLOW = { tags: ["slow"] };
