<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="bicycle" guid="cornu-example-bicycle">
  <CoSimulation modelIdentifier="bicycle" canHandleVariableCommunicationStepSize="true"
                canNotUseMemoryManagementFunctions="true"/>
  <ModelVariables>
    <ScalarVariable name="steering_request" valueReference="0" causality="input">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="speed_request" valueReference="1" causality="input">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="gear_request" valueReference="2" causality="input">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="brake_request" valueReference="3" causality="input">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="x" valueReference="4" causality="output" initial="exact">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="y" valueReference="5" causality="output" initial="exact">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="heading" valueReference="6" causality="output" initial="exact">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="speed" valueReference="7" causality="output" initial="exact">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="steer" valueReference="8" causality="output" initial="exact">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="vehicle_wheelbase" valueReference="9" causality="parameter" variability="fixed">
      <Real start="2.58"/>
    </ScalarVariable>
    <ScalarVariable name="vehicle_steering_ratio" valueReference="10" causality="parameter" variability="fixed">
      <Real start="15"/>
    </ScalarVariable>
    <ScalarVariable name="vehicle_max_steer_rate" valueReference="11" causality="parameter" variability="fixed">
      <Real start="0.43"/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="5" dependencies=""/>
      <Unknown index="6" dependencies=""/>
      <Unknown index="7" dependencies=""/>
      <Unknown index="8" dependencies=""/>
      <Unknown index="9" dependencies=""/>
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
