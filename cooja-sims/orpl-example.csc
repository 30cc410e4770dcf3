<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>ORPL: the example</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/orpl-example.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' orpl-example.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// Six motes in two rows. A reading is named by its mote and its number.
listeners.push((mote, line) => {
  const found = /(sending|confirmed) (\d+)/.exec(line) || [];
  const reading = 1000 * mote + Number(found[2]);
  if (found[1] === "sending") {
    owe(reading, [mote]);
  } else if (found[1] === "confirmed") {
    delivered(reading, mote);
  }
});
const readings = [];
for (let i = 1; i < 6; i++) {
  powerOn(i + 1, [35 * (i % 3), 30 * Math.floor(i / 3)]);
  // A mote's first readings may outrun the news of it.
  for (let number = 3; number <= 10; number++) {
    readings.push(1000 * (i + 1) + number);
  }
}
if (!waitUntil(900, () => readings.every((reading) => ledger[reading]))) {
  fail("a mote does not send");
}
expectDelivery("readings 3 to 10", readings);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
