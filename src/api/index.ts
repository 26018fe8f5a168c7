export { Endpoint, type EndpointOptions, endpoint } from './endpoint.ts';
export { endpointRoute } from './endpoint-route.ts';
