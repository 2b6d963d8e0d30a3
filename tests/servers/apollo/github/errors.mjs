// GitHub's errors have their code in `type`, beside the message, and not under `extensions`.

export class GitHubError extends Error {
  /**
   * @param {string} type
   * @param {string} message
   */
  constructor(type, message) {
    super(message);
    this.type = type;
  }
}

/** @param {import('graphql').GraphQLError} error */
export function formatError(error) {
  const { originalError: cause } = error;
  return { type: cause instanceof GitHubError ? cause.type : undefined, ...error.toJSON() };
}
