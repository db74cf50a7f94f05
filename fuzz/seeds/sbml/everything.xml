<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="seed" substanceUnits="item" extentUnits="item">
<listOfFunctionDefinitions>
<functionDefinition id="f"><math xmlns="http://www.w3.org/1998/Math/MathML"><lambda><bvar><ci> a </ci></bvar><bvar><ci> b </ci></bvar><apply><divide/><ci> a </ci><apply><plus/><ci> b </ci><ci> a </ci></apply></apply></lambda></math>
</functionDefinition>
</listOfFunctionDefinitions>
<listOfUnitDefinitions>
<unitDefinition id="u">
<listOfUnits>
<unit kind="mole" exponent="1" scale="-21" multiplier="1"/>
</listOfUnits>
</unitDefinition>
</listOfUnitDefinitions>
<listOfCompartments>
<compartment id="c" spatialDimensions="3" size="2" constant="false"/>
</listOfCompartments>
<listOfSpecies>
<species id="A" compartment="c" initialConcentration="5" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
<species id="B" compartment="c" initialAmount="3" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="S" compartment="c" initialAmount="1.5" substanceUnits="u" hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="k" value="0.5" constant="false"/>
<parameter id="y" value="0" constant="false"/>
</listOfParameters>
<listOfInitialAssignments>
<initialAssignment symbol="B"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><apply><times/><ci> A </ci><cn type="integer"> 2 </cn></apply><apply><sin/><ci> k </ci></apply></apply></math>
</initialAssignment>
</listOfInitialAssignments>
<listOfRules>
<assignmentRule variable="y"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci> k </ci><apply><power/><ci> B </ci><cn type="integer"> 2 </cn></apply></apply></math>
</assignmentRule>
</listOfRules>
<listOfConstraints>
<constraint><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><lt/><ci> A </ci><cn type="integer"> 100 </cn></apply></math>
</constraint>
</listOfConstraints>
<listOfReactions>
<reaction id="R" reversible="true">
<listOfReactants>
<speciesReference species="B" stoichiometry="2" constant="true"/>
</listOfReactants>
<listOfProducts>
<speciesReference id="n" species="A" stoichiometry="1" constant="true"/>
</listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci> c </ci><apply><minus/><apply><divide/><apply><times/><ci> k </ci><ci> B </ci><apply><minus/><ci> B </ci><cn type="integer"> 1 </cn></apply></apply><cn type="integer"> 2 </cn></apply><apply><times/><ci> r </ci><ci> A </ci></apply></apply></apply></math>
<listOfLocalParameters>
<localParameter id="r" value="1e-07"/>
</listOfLocalParameters>
</kineticLaw>
</reaction>
<reaction id="Q" reversible="false">
<listOfReactants>
<speciesReference species="S" stoichiometry="1" constant="true"/>
<speciesReference species="A" stoichiometry="1" constant="true"/>
</listOfReactants>
<listOfProducts>
<speciesReference species="B" stoichiometry="1" constant="true"/>
</listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><piecewise><piece><apply><ci> f </ci><ci> A </ci><ci> k </ci></apply><apply><lt/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol><cn type="integer"> 3 </cn></apply></piece><otherwise><ci> y </ci></otherwise></piecewise></math>
</kineticLaw>
</reaction>
</listOfReactions>
<listOfEvents>
<event id="e" useValuesFromTriggerTime="true">
<trigger initialValue="true" persistent="true"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><geq/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol><cn type="integer"> 2 </cn></apply></math>
</trigger>
<priority><math xmlns="http://www.w3.org/1998/Math/MathML"><cn type="integer"> 2 </cn></math>
</priority>
<listOfEventAssignments>
<eventAssignment variable="B"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><ci> B </ci><cn type="integer"> 2 </cn></apply></math>
</eventAssignment>
<eventAssignment variable="k"><math xmlns="http://www.w3.org/1998/Math/MathML"><ci> y </ci></math>
</eventAssignment>
</listOfEventAssignments>
</event>
<event id="g" useValuesFromTriggerTime="false">
<trigger initialValue="false" persistent="false"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><and/><apply><gt/><ci> B </ci><cn type="integer"> 3 </cn></apply><apply><gt/><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time"> time </csymbol><cn type="integer"> 1 </cn></apply></apply></math>
</trigger>
<priority><math xmlns="http://www.w3.org/1998/Math/MathML"><cn type="integer"> 1 </cn></math>
</priority>
<listOfEventAssignments>
<eventAssignment variable="A"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><divide/><ci> A </ci><cn type="integer"> 2 </cn></apply></math>
</eventAssignment>
</listOfEventAssignments>
</event>
</listOfEvents>
</model>
</sbml>
