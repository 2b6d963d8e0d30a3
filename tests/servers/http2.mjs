// Servers that speak HTTP/2 over TLS. The control `origins` names them:
//   nginx      answers /empty with 204 and /busy with 429, and passes other paths on to here
//   recycling  the same nginx, which here ends each connection with GOAWAY after five requests
//   scripted   see rest/scripted-http2.mjs; the control `script` takes its list of actions
//
// The control `processed` counts the requests that this process acted on.
import { serve } from './frame/serve.mjs';
import { makeCertificates } from './rest/certificates.mjs';
import { startNginx } from './rest/nginx.mjs';
import { ScriptedHttp2 } from './rest/scripted-http2.mjs';

const certificates = makeCertificates();
const scripted = new ScriptedHttp2(certificates);
let processed = 0;
scripted.onProcessed = () => (processed += 1);

const origins = {
  scripted: await scripted.listen(),
  ...(await startNginx(certificates, (request, response) => {
    processed += 1;
    request.resume().once('end', () => response.writeHead(204).end());
  })),
};

await serve((_, response) => response.writeHead(404).end(), {
  reset: () => {
    processed = 0;
    scripted.actions = [];
  },
  processed: () => processed,
  script: (body) => (scripted.actions = JSON.parse(body)),
  origins: () => origins,
  certificates: () => certificates,
});
