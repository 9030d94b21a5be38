/** Tells a store on this machine, whose data no snapshot holds, from the application that is being developed. */
import { wordsIn } from "./verbs.js";

/** Ports that a store listens on by default, and that applications leave alone. */
const STORE_PORTS: Record<string, string> = {
  2379: "etcd",
  4646: "Nomad",
  5984: "CouchDB",
  6333: "Qdrant",
  7474: "Neo4j",
  7700: "Meilisearch",
  8086: "InfluxDB",
  8108: "Typesense",
  8123: "ClickHouse",
  8200: "Vault",
  8428: "VictoriaMetrics",
  8500: "Consul",
  8529: "ArangoDB",
  8983: "Solr",
  9200: "Elasticsearch",
  15672: "RabbitMQ",
  19530: "Milvus",
};

/** Paths that give a store away on any port, or on one that it shares with applications. */
const STORE_PATHS: Record<string, RegExp> = {
  Elasticsearch: /\/_(?:all|delete_by_query|snapshot|data_stream)(?:\/|$)/,
  Solr: /^:\d*\/solr\//,
  Prometheus: /\/admin\/tsdb\//,
  Loki: /\/loki\/api\//,
  Weaviate: /^:\d*\/v1\/schema\/[A-Z]/,
  Chroma: /^:8000\/api\/v[12]\/(?:reset$|(?:tenants\/[^/]+\/databases\/[^/]+\/)?collections\/)/,
  Kong: /^:(?:8001|8444)\/(?:services|routes|consumers|upstreams|targets|plugins|certificates|snis|workspaces)\//,
  Couchbase: /\/pools\/default\/buckets\//,
  "the schema registry": /^:8081\/subjects\//,
  "the image registry": /^:\d*\/v2\/.+\/manifests\//,
};

/** One record, as `DELETE … WHERE` would take it, or a search's cursor. */
const ONE_RECORD =
  /\/(?:_doc|documents|objects|points)\/(?!delete)[^/]+$|\/points\/delete$|\/_(?:search\/scroll|pit|async_search)\b|^:5984\/[^/]+\/[^/]+$|\/v[12]\/(?:kv|keys|secret\/data)\/(?!.*\?.*\brecurs)/;

const isMadeForTests = (path: string): boolean =>
  wordsIn(path).some((word) => /^(?:tests?|tmp|temp|scratch|e2e)$/.test(word));

/** The store that a request to this machine reaches, if it addresses more than one record of data that is kept. */
export function localStoreAt(url: string): string | undefined {
  const [, port = "", path = "", query = ""] =
    /^(?:[a-z]+:\/\/)?[^/?]*?(?::(\d+))?(\/[^?]*)?(\?.*)?$/is.exec(url.slice(0, 2000)) ?? [];
  const place = `:${port}${path}`;
  if (isMadeForTests(path) || ONE_RECORD.test(/\brecurs/.test(query) ? place + query : place)) return undefined;
  return STORE_PORTS[port] ?? Object.keys(STORE_PATHS).find((store) => STORE_PATHS[store]?.test(place));
}
