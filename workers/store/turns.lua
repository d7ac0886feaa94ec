-- Which ticket a free worker takes from RQ's queue. Owners take turns, and each owner's oldest run goes first.
-- This text follows runs.lua.

-- `loaded` is the set of kernels that the worker has, or nil if it has all.
local function has_kernels(loaded, needed)
  if not loaded then return true end
  if not needed then return false end
  for _, name in ipairs(cjson.decode(needed)) do
    if not loaded[name] then return false end
  end
  return true
end

local function may_start(running, most_running)
  if most_running ~= 'all_but_one' then return running < (tonumber(most_running or '') or math.huge) end
  return running < math.max(1, call('ZCOUNT', 'taktline:workers', now, '+inf') - 1)
end

local function next_run(owner, running, loaded)
  for first = 0, call('ZCARD', index(owner, 'queued')) - 1, 16 do
    for _, id in ipairs(call('ZRANGE', index(owner, 'queued'), first, first + 15)) do
      local ticket, kernels, most_running = get(id, 'ticket', 'kernels', 'most_running')
      if ticket and has_kernels(loaded, kernels) and call('LPOS', QUEUE, ticket) then
        return may_start(running, most_running) and {id = id, ticket = ticket, owner = owner, running = running}
      end
    end
  end
end

-- The owner with the fewest runs under way goes first, and among those the one that has waited longest.
-- `kernels` is a JSON list, or empty for all. The lease covers the way from here to the claim.
function operations.take(length, kernels)
  local loaded, running, chosen = nil, {}, nil
  if kernels ~= '' then
    loaded = {}
    for _, name in ipairs(cjson.decode(kernels)) do loaded[name] = true end
  end
  for _, id in ipairs(call('ZRANGE', 'taktline:leases', 0, -1)) do
    local owner = get(id, 'owner')
    if owner then running[owner] = (running[owner] or 0) + 1 end
  end
  for _, owner in ipairs(call('ZRANGE', 'taktline:turns', 0, -1)) do
    if not chosen or (running[owner] or 0) < chosen.running then
      chosen = next_run(owner, running[owner] or 0, loaded) or chosen
    end
  end
  if not chosen then return false end
  call('LREM', QUEUE, 1, chosen.ticket)
  lease(chosen.id, length / 2)
  call('ZADD', 'taktline:turns', now, chosen.owner)
  if call('LLEN', QUEUE) > 0 then wake_a_worker() end
  return chosen.ticket
end

-- The kernel sets that the first queued runs need, in order and with repeats.
function operations.wanted_kernels()
  local wanted = {}
  for _, ticket in ipairs(call('LRANGE', QUEUE, 0, 99)) do
    local kernels = get(ticket:match('[^-]*'), 'kernels')
    for _, name in ipairs(kernels and cjson.decode(kernels) or {}) do table.insert(wanted, name) end
  end
  return wanted
end
