loadrt pid names=pid0,pid1,pid2
set card hm2_7i92.0

# X has a torque drive, and the gantry two velocity drives, one of them mirrored.
foreach {joint encoder output scale gains} {
  0 03 4 1000 {Pgain 20 Dgain 0.2 FF2 0.002}
  1 00 1 500 {Pgain 5 FF1 0.05}
  2 01 0 -500 {Pgain 5 FF1 0.05}
} {
  addf pid$joint.do-pid-calcs servo-thread
  foreach {name value} $gains {setp pid$joint.$name $value}
  setp $card.encoder.$encoder.scale $scale
  net on$joint joint.$joint.amp-enable-out pid$joint.enable
  net command$joint joint.$joint.motor-pos-cmd pid$joint.command
  net feedback$joint $card.encoder.$encoder.position pid$joint.feedback joint.$joint.motor-pos-fb
  net volts$joint pid$joint.output $card.7i77.0.1.analogout$output
}
net on0 $card.7i77.0.1.analogena
addf $card.write servo-thread
