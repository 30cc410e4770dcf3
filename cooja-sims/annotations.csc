<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>Any scheme: the lines that draw each hop</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/bench-annotated.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' bench-annotated.cooja</commands>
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
TIMEOUT(20000000);
for (const name of ["motes", "ledger", "bench", "field", "faults"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// A line, on which Contiki-NG's own tests would count the hops.
const motes = settle([[0, 0], [40, 0], [80, 0]]);
const far = motes[1];

const drawn = {};
listeners.push((mote, line) => {
  const hop = /^#L (\d+) 1; red$/.exec(line);
  if (hop) {
    drawn[`${mote} to ${hop[1]}`] = true;
  }
});

const line = under.scheme.unicast ? `send ${addresses[1]}` : "range id 1 1";
expectDelivery("to the root", [send(far, line, [1])]);
for (const hop of ["3 to 2", "2 to 1"]) {
  if (!drawn[hop]) {
    fail(`the hop from ${hop} was not drawn`);
  }
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
