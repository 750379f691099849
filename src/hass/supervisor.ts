import * as z from "zod";
import type { Http } from "../sources/http.ts";
import type { BrokerAddress } from "./broker.ts";
import type { CoreAddress } from "./core-link.ts";

const MqttService = z.object({
  data: z.object({
    host: z.string(),
    port: z.coerce.number(),
    ssl: z.boolean().optional(),
    username: z.string().optional(),
    password: z.string().optional(),
  }),
});

export interface SupervisorAddress {
  readonly url: string;
  readonly token: string;
}

export function coreBehind({ url, token }: SupervisorAddress): CoreAddress {
  return { url: `${url}/core`, token };
}

/** The broker that another add-on provides. */
export async function brokerFrom(
  { url, token }: SupervisorAddress,
  http: Http,
): Promise<BrokerAddress> {
  const headers = { authorization: `Bearer ${token}` };
  const reply = await http
    .send({ service: "The Supervisor", url: new URL(`${url}/services/mqtt`), headers })
    .then(({ body }) => JSON.parse(body.toString()))
    .catch(() => undefined);
  const service = MqttService.safeParse(reply).data?.data;
  if (!service) {
    throw new Error(
      "There is no MQTT broker. Install and start the Mosquitto broker add-on, or set mqtt_url in this add-on's configuration.",
    );
  }
  const { host, port, ssl, username, password } = service;
  return { url: `${ssl ? "mqtts" : "mqtt"}://${host}:${port}`, username, password };
}
