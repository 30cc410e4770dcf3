<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>The SMRFET example</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/smrfet-example.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' smrfet-example.cooja</commands>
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

// Sixteen motes in a square. The example derives kind and temperature from the id.
let last = 0;
listeners.push((mote, line) => {
  const found = /(sending|received) (\d+)/.exec(line);
  if (found && found[1] === "sending") {
    last = Number(found[2]);
    owe(last, [5, 6, 9]);
  } else if (found) {
    delivered(Number(found[2]), mote);
  }
});
for (let i = 1; i < 16; i++) {
  powerOn(i + 1, [40 * (i % 4), 40 * Math.floor(i / 4)]);
}

// The tree has two minutes to form. Then twenty messages count.
if (!waitUntil(400, () => last === 32)) {
  fail("mote 1 does not send");
}
expectDelivery("messages 13 to 32", Object.keys(ledger).map(Number).slice(12));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
