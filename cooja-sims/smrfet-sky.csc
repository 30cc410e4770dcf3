<?xml version="1.0" encoding="UTF-8"?>
<!--
  Emulated Tmote Sky motes deliver a range multicast over three hops.
  Put examples/smrfet's ready firmware beside this file as smrfet-example.sky.

            6         9      Mote 1 sends. Motes 5, 6 and 9 match.
      1     2     3   5      Mote 4 matches only the temperature,
                      4      and mote 2 only the kind.
-->
<simconf version="2023090101">
  <simulation>
    <title>SMRFET on Tmote Sky</title>
    <randomseed>1</randomseed>
    <motedelay_us>1000000</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50.0</transmitting_range>
      <interference_range>50.0</interference_range>
      <success_ratio_tx>1.0</success_ratio_tx>
      <success_ratio_rx>1.0</success_ratio_rx>
    </radiomedium>
    <motetype>
      org.contikios.cooja.mspmote.SkyMoteType
      <description>SMRFET example</description>
      <firmware>[CONFIG_DIR]/smrfet-example.sky</firmware>
      <moteinterface>org.contikios.cooja.interfaces.Position</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.MspClock</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.MspMoteID</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.Msp802154Radio</moteinterface>
      <moteinterface>org.contikios.cooja.mspmote.interfaces.MspSerial</moteinterface>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="0" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>1</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="40" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>2</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="80" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>3</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="115" y="-30" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>4</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="120" y="0" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>5</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="40" y="45" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>6</id>
        </interface_config>
      </mote>
      <mote>
        <interface_config>
          org.contikios.cooja.interfaces.Position
          <pos x="115" y="30" />
        </interface_config>
        <interface_config>
          org.contikios.cooja.mspmote.interfaces.MspMoteID
          <id>9</id>
        </interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(600000);

// The tree has two minutes to form. Then twenty messages count.
var FIRST = 12, LAST = 31, RECEIVERS = [5, 6, 9];
var seen = {}, faults = [];

while(true) {
  YIELD();
  var found = /(sending|received) (\d+)/.exec(msg);
  if(!found) {
    continue;
  }
  var number = Number(found[2]);
  if(found[1] == "sending") {
    if(number > LAST) {
      break;
    }
  } else if(RECEIVERS.indexOf(id) < 0) {
    faults.push("mote " + id + " does not match, but got message " + number);
  } else if(seen[id + "/" + number]) {
    faults.push("mote " + id + " got message " + number + " twice");
  } else {
    seen[id + "/" + number] = true;
  }
}

RECEIVERS.forEach(function(receiver) {
  for(var n = FIRST; n <= LAST; n++) {
    if(!seen[receiver + "/" + n]) {
      faults.push("mote " + receiver + " missed message " + n);
    }
  }
});

if(faults.length > 0) {
  log.log(faults.join("\n") + "\n");
  log.testFailed();
} else {
  log.log("motes " + RECEIVERS + " each got messages " + FIRST + " to " + LAST + " once\n");
  log.testOK();
}
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
