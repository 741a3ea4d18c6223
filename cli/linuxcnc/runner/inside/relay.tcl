# haltcl runs this in place of a HAL file. It runs that file, with each HAL command sent to
# haltcl.py: on the descriptor that is its first argument, with the answer on the standard input.
namespace eval ::fieldloom {
  variable asks [open /proc/self/fd/[lindex $::argv 0] WRONLY]
  variable script [lindex $::argv 1]
  fconfigure $asks -encoding utf-8 -buffering line
  fconfigure stdin -encoding utf-8

  # FILE:LINE of the innermost command that is in one of the user's files.
  proc place {} {
    for {set level [expr {[info frame] - 1}]} {$level > 0} {incr level -1} {
      set frame [info frame $level]
      if {![dict exists $frame file]} continue
      set name [file tail [dict get $frame file]]
      if {$name in {haltcl relay.tcl twopass.tcl}} continue
      # The two-pass loader runs translated copies, whose lines differ.
      if {[string match tmp_* $name]} {return [string range $name 4 end]}
      return $name:[dict get $frame line]
    }
    return ""
  }

  proc ask {words} {
    variable asks
    puts $asks [string map {\n " "} [join [list [place] {*}$words] \x1f]]
    set answer [string map {\x1e \n} [gets stdin]]
    if {[string index $answer 0] ne "0"} {error [string range $answer 1 end]}
    return [string range $answer 1 end]
  }
}

rename hal ::fieldloom::stock_hal
proc hal {args} {
  if {[lindex $args 0] eq "--commands"} {return [::fieldloom::stock_hal --commands]}
  ::fieldloom::ask $args
}

# The two-pass loader hands a file that is marked NOTWOPASS straight to halcmd.
rename exec ::fieldloom::stock_exec
proc exec {args} {
  if {[lrange $args 0 1] eq {halcmd -vkf}} {return [::fieldloom::ask [list source [lindex $args 2]]]}
  ::fieldloom::stock_exec {*}$args
}

set ::argv [lrange $::argv 2 end]
source $::fieldloom::script
