// Loaded into a node before its own code. It sends each connection that the node opens by way of `Gateway`,
// with a first line that says who is calling whom. On loopback, nothing else would tell the callers apart.
const { Socket } = require('node:net');

const { GATEWAY_PORT, GATEWAY_CALLER } = process.env;
const { connect } = Socket.prototype;

Socket.prototype.connect = function (...given) {
  // `net.connect` passes its arguments on as one array.
  const args = Array.isArray(given[0]) ? given[0] : given;
  const options = typeof args[0] === 'object' ? args[0] : { port: args[0], host: args[1] };
  const onConnect = args.filter((argument) => typeof argument === 'function');
  connect.call(this, { ...options, host: '127.0.0.1', port: Number(GATEWAY_PORT) }, ...onConnect);
  this.write(`${GATEWAY_CALLER} ${options.host}:${options.port}\n`);
  return this;
};
