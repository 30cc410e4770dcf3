<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>ORPL: a dead router</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/orpl.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' orpl.cooja</commands>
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
for (const name of ["motes", "ledger", "bench", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

firmware.features = false;
bootAndJoin(EVERYONE);
// The filters climb one hop with each beacon.
sleep(240);

const across = () => send(9, `echo ${addresses[7]}`, [9]);
const burst = () =>
  [1, 2, 3, 4, 5, 6, 7, 8].map(() => {
    sleep(15);
    return across();
  });
expectDelivery("through motes 2 and 3", burst());

// The other router takes over with no repair, so nothing is lost.
const busier = dataSent(2) > dataSent(3) ? 2 : 3;
if (dataSent(busier) === 0) {
  fail("neither router has forwarded");
}
powerOff(busier);
expectDelivery(`without mote ${busier}`, burst());
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
