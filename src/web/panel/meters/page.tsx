import type { HomePageProps } from "../page.ts";
import { Files } from "./files.tsx";
import { Services } from "./services.tsx";
import { StatisticsCard } from "./statistics-card.tsx";

export function Page({ home }: HomePageProps) {
  return (
    <>
      <Files home={home} />
      <StatisticsCard home={home} />
      <Services homeId={home.id} />
    </>
  );
}
