import {Selection,Catalog} from "@nandlab/config";
import {replayJobs,loadPlugins} from "@nandlab/simulator";
import {jobsOf,sectionsOfMaps} from "@nandlab/trace/jobs";
const cat=await loadPlugins();
async function run(s,maps){const t=process.cpuUsage();const r=await replayJobs({jobs:jobsOf(sectionsOfMaps(maps.map(m=>({filename:"/dev/d",ioengine:"null",norandommap:1,time_based:1,...m})),"x")),logs:new Map()},Selection.strict(cat,{preset:"datacenter-tlc","device.overProvisioning":.18,"device.planes":4,...s}),{});const c=process.cpuUsage(t);console.log(((c.user+c.system)/1e3|0)+"ms",r.flash.writeAmplification??r.writeAmplification,r.jobs.flatMap(j=>[j.read,j.write]).filter(x=>x.requests).map(x=>[x.requests,x.iops|0,x.latencyUs.mean|0,x.latencyUs.p99|0].join(" ")).join(" | "))}
for(const cap of["1920GB","16GiB"]){console.log(cap)
for(let i=0;i<3;i++)await run({"device.capacity":cap},[{rw:"randread",iodepth:32,runtime:"50ms"}]);
await run({"device.capacity":cap},[{rw:"write",bs:"128k",iodepth:32,runtime:"200ms",ramp_time:"50ms"}]);
for(const [rt,seed] of[["200ms",1],["200ms",2],["500ms",1],["500ms",2],["3s",1]])await run({seed,"device.capacity":cap,"device.age":"steady"},[{rw:"randwrite",iodepth:128,runtime:rt,ramp_time:"100ms"}]);
for(const [rt,seed] of[["1s",1],["1s",2],["3s",1]])await run({seed,"device.capacity":cap,"device.age":"steady"},[{rw:"randwrite",iodepth:128,rate_iops:50000,rate_process:"poisson",runtime:rt,ramp_time:"100ms"},{rw:"randread",iodepth:128,rate_iops:5000,rate_process:"poisson",runtime:rt,ramp_time:"100ms"}]);}
