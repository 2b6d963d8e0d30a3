// Apollo Server with graphql-armor's default limits. apollo/server.mjs lists the endpoints.
import './apollo/server.mjs';
