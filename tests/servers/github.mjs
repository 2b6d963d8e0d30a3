// GitHub's schema with resolvers for the issues of one repository. See apollo/github/server.mjs.
import './apollo/github/server.mjs';
