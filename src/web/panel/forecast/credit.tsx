/** The licence of the data asks for these words and this link, so they are not translated. */
export function WeatherCredit() {
  return (
    <a href="https://open-meteo.com/" target="_blank" rel="noreferrer" lang="en">
      Weather data by Open-Meteo.com
    </a>
  );
}
